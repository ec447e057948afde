"""Figures, tables and the explorer page."""

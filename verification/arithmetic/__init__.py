"""Balls, scalars and polynomials. Every result contains the exact value."""

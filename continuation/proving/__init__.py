"""Turns solutions into claims, and chooses their resolution. Nothing here has to be trusted."""

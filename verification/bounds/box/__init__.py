"""Bounds on a box, from Legendre polynomials, Gauss grids and sines."""

"""The Legendre–Galerkin method on a box."""

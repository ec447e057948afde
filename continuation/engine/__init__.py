"""Pseudo-arclength continuation of whole bifurcation diagrams. It knows no PDE, only a `Model`."""

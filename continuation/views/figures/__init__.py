"""Figures for a paper. Each function draws on the axes that it is given, and returns them."""

from continuation.views.figures.eigenvalues import plot_eigenvalues
from continuation.views.figures.gallery import plot_gallery
from continuation.views.figures.solution_curves import plot_diagram
from continuation.views.figures.solution_picture import plot_solution
from continuation.views.figures.tree import plot_tree

__all__ = ["plot_diagram", "plot_eigenvalues", "plot_gallery", "plot_solution", "plot_tree"]

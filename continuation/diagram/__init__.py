"""`trace`, and the diagram that it returns."""

"""What the theorems need to know of an equation on its domain."""

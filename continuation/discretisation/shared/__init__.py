"""What the spectral discretisations of all domains have in common."""

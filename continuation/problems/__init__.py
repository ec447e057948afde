"""The equations, and their discretisations in the form that the engine takes."""

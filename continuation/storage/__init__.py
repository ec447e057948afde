"""The HDF5 file of a diagram, and exports to other formats."""

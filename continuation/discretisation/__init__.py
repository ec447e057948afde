"""Problems on a grid: one folder for each kind of domain."""

"""Workers and clusters. They know no mathematics."""

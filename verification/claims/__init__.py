"""What is to be proved, as exact data."""

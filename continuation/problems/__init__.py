"""What users state: domains and equations."""

"""What leaves a study: JSON, code and the report."""

"""Files: one module to a format."""

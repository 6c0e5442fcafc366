"""Linear complementarity problems."""

"""Problems that translate to complementarity."""

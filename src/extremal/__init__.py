"""Exact polyhedra and linear complementarity."""

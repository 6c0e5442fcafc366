"""The methods behind `solve_lcp` and `parametric_lcp`."""

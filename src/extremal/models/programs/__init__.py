"""The workings of quadratic, fractional and control problems."""

"""Checks stored results in plain Python, for `extremal verify`.

A fault in an engine must not be able to hide itself, so the checks use only the standard library
and the parser of numbers. Each is a generator of `Claim`s that raises `Refuted` at the first
false statement. Only `problems`, which calls the file readers, imports more.
"""

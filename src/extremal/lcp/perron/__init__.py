"""The sign of the least real eigenvalue of an irreducible Z-matrix, with a vector that proves it.

Sign 1 is the class K, shown by x > 0 with Mx > 0. Sign 0 is the rest of K0, shown by x > 0 with
Mx = 0. Sign -1 is shown by x >= 0 with Mx < 0 on its support.
"""

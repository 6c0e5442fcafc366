"""Import this before NumPy in a verb that has no use for the threads that OpenBLAS starts."""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

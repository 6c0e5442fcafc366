"""What a tolerance is relative to."""

import numpy as np
from numpy.typing import NDArray


def scales(points: NDArray[np.float64]) -> NDArray[np.float64]:
    """For each point its length, but at most the set's extent, and at least 1.

    Rounding errors grow with a number's size. But a small set far from the origin has no larger
    features than it would have there.
    """
    extent = np.linalg.norm(np.ptp(points, axis=0))
    return np.asarray(np.maximum(1, np.minimum(np.linalg.norm(points, axis=1), extent)))

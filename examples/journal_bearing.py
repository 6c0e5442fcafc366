"""The pressure in a long journal bearing whose oil film cavitates: Cryer's problem.

With the film thickness h = 1 + e cos t, Reynolds's equation (h^3 p')' = h' holds where p > 0.
Where the film breaks, p = p' = 0. That place is not known beforehand: the LCP finds it.
"""

import numpy as np
from scipy import integrate, optimize, sparse

import extremal as ex

ECCENTRICITY = 0.6
STEPS = 4000


def thickness(angle):
    return 1 + ECCENTRICITY * np.cos(angle)


def true_pressure(angle, rupture):
    """Reynolds's equation integrated once, with p' = 0 at the rupture."""

    def slope(t):
        return (thickness(t) - thickness(rupture)) / thickness(t) ** 3

    return integrate.quad(slope, 0, min(angle, rupture))[0]


def main():
    step = 2 * np.pi / STEPS
    angles = step * np.arange(1, STEPS)
    h = thickness(step * (np.arange(STEPS) + 0.5))
    flow = h**3 / step**2
    M = sparse.diags([-flow[1:-1], flow[:-1] + flow[1:], -flow[1:-1]], [-1, 0, 1])
    result = ex.solve_lcp(M, np.diff(h) / step)

    rupture = angles[result.z > 0].max()
    true_end = optimize.brentq(lambda t: true_pressure(t, t), np.pi, 1.9 * np.pi)
    error = max(abs(p - true_pressure(t, true_end)) for t, p in zip(angles[::40], result.z[::40]))
    print(result)
    print(
        "The film breaks at {:.1f} degrees (true: {:.1f})".format(*np.degrees([rupture, true_end]))
    )
    print(f"Peak pressure {result.z.max():.4f}; largest error {error:.1e}")
    assert abs(rupture - true_end) < 2 * step and error < 1e-5


if __name__ == "__main__":
    main()

"""A membrane, fixed on the unit circle, is pushed up by a paraboloid.

Its height u is harmonic wherever it does not touch the obstacle. The gap z = u - obstacle solves an
LCP whose matrix is the five-point Laplacian, a sparse Z-matrix. The true solution is radial.

`python examples/obstacle.py obstacle.png` also draws the gap and the free boundary.
"""

import sys

import numpy as np
from scipy import sparse

import extremal as ex

SIDE = 200
CONTACT_RADIUS = 0.4


def obstacle(r):
    """Its height is such that the membrane leaves it at CONTACT_RADIUS."""
    return CONTACT_RADIUS**2 * (1 - 2 * np.log(CONTACT_RADIUS)) - r**2


def true_height(r):
    free = -2 * CONTACT_RADIUS**2 * np.log(np.maximum(r, CONTACT_RADIUS))
    return np.where(r < CONTACT_RADIUS, obstacle(r), free)


def draw(gap, path):
    """`gap` is z on the grid, and NaN outside the circle."""
    from matplotlib.figure import Figure

    figure, grid = Figure(figsize=(5.6, 4.9), layout="compressed"), np.linspace(-1, 1, SIDE)
    ax = figure.add_subplot(aspect="equal", xlabel="$x$", ylabel="$y$")
    bands = ax.contourf(grid, grid, np.where(gap > 0, gap, np.nan), 10, cmap="Blues")
    figure.colorbar(bands, label="gap between membrane and obstacle")
    ax.contourf(grid, grid, gap == 0, [0.5, 1], colors="#f6d9c2")
    found = ax.contour(grid, grid, gap == 0, [0.5], colors="#d55e00", linewidths=2.5)
    circle = CONTACT_RADIUS * np.exp(1j * np.linspace(0, 2 * np.pi, 200))
    (true,) = ax.plot(circle.real, circle.imag, "k--", linewidth=1)
    ax.text(0, 0, "contact", ha="center", va="center")
    lines, names = [found.legend_elements()[0][0], true], ["free boundary, computed", "true"]
    ax.legend(lines, names, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, frameon=False)
    figure.savefig(path)


def main(picture=None):
    r = np.hypot(*np.meshgrid(*[np.linspace(-1, 1, SIDE)] * 2)).ravel()
    line = sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], (SIDE, SIDE))
    inside = r < 1
    rows = sparse.kronsum(line, line, format="csr")[inside]
    # Grid points on or beyond the circle hold their true heights.
    q = rows @ np.where(inside, obstacle(r), true_height(r))
    result = ex.solve_lcp(rows[:, inside], q)

    error = abs(obstacle(r[inside]) + result.z - true_height(r[inside])).max()
    radius = r[inside][result.z == 0].max()
    print(result)
    print(f"Contact up to radius {radius:.3f} (true: {CONTACT_RADIUS}); largest error {error:.1e}")
    assert abs(radius - CONTACT_RADIUS) < 2 / SIDE and error < 1e-4
    if picture:
        gap = np.full(len(r), np.nan)
        gap[inside] = result.z
        draw(gap.reshape(SIDE, SIDE), picture)


if __name__ == "__main__":
    main(*sys.argv[1:2])

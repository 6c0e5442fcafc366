"""The complementary cones of an LCP of order 2, and a parametric path."""

from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np

from extremal.errors import InputError
from extremal.exact.matrix import RationalMatrix, as_matrix
from extremal.exact.numbers import as_vector
from extremal.lcp.parametric import ParametricSolution
from extremal.lcp.solution_set import SolutionSet
from extremal.lcp.solutions import lcp_solutions
from extremal.plot import _canvas as canvas
from extremal.polyhedra.merging import Floats, float_points
from extremal.polyhedra.polyhedron import Polyhedron

_COLUMNS = ("$e_1$", "$e_2$", "$-M_1$", "$-M_2$")
_BASES = ("$w_1$", "$w_2$", "$z_1$", "$z_2$")
_MOST_NAMED = 12


def complementary_cones(M: Any, q: Any, *, ax: Any = None) -> Any:
    """Draw the four cones of a 2 x 2 matrix, and q: each cone that holds q gives a solution.

    Since q = w - M z, a cone is spanned by e_1 or the column -M_1, and by e_2 or -M_2.

    >>> complementary_cones([[1, 2], [2, 1]], [-1, -1]).get_title()
    '3 solutions'
    """
    M = as_matrix(M, "M")
    if M.shape != (2, 2):
        raise InputError(f"M is {M.shape[0]} x {M.shape[1]}, but cones are drawn only for 2 x 2")
    q = as_vector(q, "q", 2)
    columns = RationalMatrix([(1, 0), (0, 1), *([-x for x in column] for column in zip(*M))])
    point, units = float_points(RationalMatrix([q]))[0], columns.normalized()
    ax, radius = canvas.axes(ax), 2 * float(np.hypot(*point)) or 1.0
    handles, texts = [], []
    for k, (i, j) in enumerate(product((0, 2), (1, 3))):
        # Cones overlap, so each has its own radius.
        handles.append(_sector(ax, columns[[i, j]], radius * (1 - 0.12 * k), canvas.color(k)))
        holds = q in Polyhedron.from_generators([[0, 0]], columns[[i, j]])
        texts.append(f"{_BASES[i]}, {_BASES[j]}" + ": holds $q$" * holds)
    for unit in np.unique(units.round(9), axis=0):
        if unit.any():
            same = [name for name, other in zip(_COLUMNS, units) if np.allclose(unit, other)]
            canvas.arrow(ax, np.zeros(2), 1.1 * radius * unit, canvas.INK)
            canvas.note(ax, 1.1 * radius * unit, ", ".join(same), canvas.INK, unit)
    canvas.dots(ax, point[None], canvas.INK, 170, marker="*")
    canvas.note(ax, point, "$q$", canvas.INK)
    limits = (-1.4 * radius, 1.4 * radius)
    ax.set(xlim=limits, ylim=limits, aspect="equal", title=_count(lcp_solutions(M, q)))
    canvas.legend(ax, handles, texts)
    return ax


def _sector(ax: Any, pair: RationalMatrix, radius: float, color: str) -> Any:
    """A cone of two columns, which may have collapsed to a ray, a line or the origin."""
    (a, b), (c, d) = pair
    units, turn = radius * pair.normalized(), a * d - b * c
    if turn == 0:
        path = np.array([units[0], (0, 0), units[1]])
        return ax.plot(*path.T, color=color, linewidth=7, alpha=0.55, solid_capstyle="round")[0]
    first, second = units if turn > 0 else units[::-1]
    angle = np.arccos(np.clip(first @ second / radius / radius, -1, 1))
    arc = complex(*first) * np.exp(1j * np.linspace(0, angle, 90))
    fill = {"facecolor": (color, 0.25), "edgecolor": color, "linewidth": 1.5}
    return ax.fill([0, *arc.real], [0, *arc.imag], **fill)[0]


def _count(solutions: SolutionSet) -> str:
    if not solutions.is_finite:
        return "Infinitely many solutions"
    count = len(solutions.vertices)
    return f"{count or 'No'} solution{'s' * (count > 1)}"


def parametric_path(
    path: ParametricSolution, *, ax: Any = None, names: Sequence[str] | None = None
) -> Any:
    """Draw each entry of the z(alpha) that `parametric_lcp` returns, with dots at the breakpoints.

    Grey bands mark the alpha that have no solution.

    >>> path = ex.parametric_lcp([[2, -1], [-1, 2]], [1, 3], [-1, -1])
    >>> parametric_path(path, names=["wheat", "rye"]).figure.savefig("path.png")
    """
    canvas.check_kind(path, "path", ParametricSolution)
    texts = canvas.labels(names, "names", canvas.indexed("z", path.solutions.shape[1]))
    ax = canvas.axes(ax)
    ax.set(xlabel=r"$\alpha$", ylabel=r"$z(\alpha)$")
    if not path.breakpoints:
        ax.set_title(r"No $\alpha \geq 0$ has a solution")
        return ax
    count, end = len(path.breakpoints), path.breakpoints[-1] * 5 / 4 or 1
    rows = [(alpha, *z) for alpha in (*path.breakpoints, end) if (z := path(alpha)) is not None]
    table: Floats = float_points(RationalMatrix(rows))
    handles = []
    for k, values in enumerate(table.T[1:]):
        dashes = ("-", "--", ":")[k // len(canvas.COLORS) % 3]
        style = {"color": canvas.color(k), "linestyle": dashes, "markevery": slice(count)}
        handles += ax.plot(table[:, 0], values, marker="o", ms=4 if count < 40 else 0, **style)
    if not 0 < len(texts) <= _MOST_NAMED:
        handles, texts = [], []
    gaps = [(0, table[0, 0]), (table[-1, 0], float(end))]
    bands = [ax.axvspan(*gap, color=canvas.PALE, alpha=0.5, lw=0) for gap in gaps if np.ptp(gap)]
    if handles or bands:
        canvas.legend(ax, handles + bands[:1], texts + ["no solution"] * bool(bands))
    ax.set_xlim(0, float(end))
    return ax

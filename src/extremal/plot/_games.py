"""The equilibrium components of a small game."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from extremal.errors import InputError
from extremal.models.equilibria import Equilibria
from extremal.plot import _canvas as canvas
from extremal.polyhedra.merging import Floats

_MOST_STRATEGIES = 8
_MOST_LISTED = 12
_CENTERS = np.array([[-1.6, 0], [1.6, 0]])

#: Where the extreme equilibria of a set are drawn, in one part of the picture.
_View = Callable[[Equilibria], Floats]


def equilibria(
    found: Equilibria,
    *,
    ax: Any = None,
    players: Sequence[str] | None = None,
    row_labels: Sequence[str] | None = None,
    column_labels: Sequence[str] | None = None,
) -> Any:
    """Draw the result of `nash_equilibria`, with a colour for each connected component.

    A 2 x 2 game is a square of the two probabilities. Otherwise each player has a polygon whose
    corners are the pure strategies, and an equilibrium is a point in each, numbered from 1.

    >>> found = ex.nash_equilibria([[3, 0], [0, 2]], [[2, 0], [0, 3]])
    >>> equilibria(found, row_labels=["opera", "football"]).get_title()
    '3 extreme equilibria in 3 components'
    """
    canvas.check_kind(found, "found", Equilibria)
    components, m, n = found.components, len(found[0].x), len(found[0].y)
    check_size(m, n)
    players = canvas.labels(players, "players", ["Row player", "Column player"])
    strategies = (
        canvas.labels(row_labels, "row_labels", [f"row {i + 1}" for i in range(m)]),
        canvas.labels(column_labels, "column_labels", [f"column {j + 1}" for j in range(n)]),
    )
    ax = canvas.axes(ax)
    views = (_square if (m, n) == (2, 2) else _polygons)(ax, players, strategies)
    colors = {member: canvas.color(k) for k, part in enumerate(components) for member in part}
    for view in views:
        for subset in found.maximal_subsets:
            points, color = view(subset), colors[subset[0]]
            if len(ring := points[canvas.outline(points)]) > 1:
                width = 5 if len(ring) == 2 else 2
                ax.fill(*ring.T, facecolor=(color, 0.3), edgecolor=color, linewidth=width, zorder=2)
        _mark(ax, view(found), [colors[member] for member in found])
    count = f"{len(found)} extreme {'equilibrium' if len(found) == 1 else 'equilibria'}"
    ax.set(title=f"{count} in {len(components)} component{'s' * (len(components) > 1)}")
    if len(found) <= _MOST_LISTED:
        handles = [ax.plot([], [], "o", color=colors[member])[0] for member in found]
        payoffs = (", ".join(map(canvas.short, member.payoffs)) for member in found)
        texts = [f"{k}: pays {text}" for k, text in enumerate(payoffs, 1)]
        canvas.legend(ax, handles, texts, below=len(views) == 2)
    return ax


def check_size(m: int, n: int) -> None:
    if max(m, n) > _MOST_STRATEGIES:
        raise InputError(
            f"the game is {m} x {n}, but a picture has room for {_MOST_STRATEGIES} strategies each"
        )


def _square(ax: Any, players: list[str], strategies: Sequence[list[str]]) -> list[_View]:
    ax.plot([0, 1, 1, 0, 0], [0, 0, 1, 1, 0], color=canvas.PALE, zorder=1)
    x, y = (f"{player}: probability of {own[0]}" for player, own in zip(players, strategies))
    ax.set(xlim=(-0.1, 1.12), ylim=(-0.1, 1.12), aspect="equal", xlabel=x, ylabel=y)
    return [lambda part: np.array([(member.x[0], member.y[0]) for member in part], float)]


def _polygons(ax: Any, players: list[str], strategies: Sequence[list[str]]) -> list[_View]:
    corners = []
    for player, names, center in zip(players, strategies, _CENTERS):
        angles = 2 * np.pi * np.arange(len(names)) / len(names) + np.pi / 2 * (len(names) == 2)
        spokes = np.column_stack([-np.sin(angles), np.cos(angles)])
        corners.append(center + spokes * (len(names) > 1))
        ax.fill(*corners[-1].T, facecolor="#f3f5f7", edgecolor=canvas.PALE, linewidth=1.5, zorder=1)
        for name, corner, spoke in zip(names, corners[-1], spokes):
            away = (0, 1 if spoke[1] > 0.5 else -1)
            gap = np.array([0.2 * spoke[0], 0.06 * away[1] + 0.08 * max(0, spoke[1])])
            canvas.note(ax, corner + gap, name, canvas.INK, away)
        ax.text(center[0], 1.55, player, ha="center", color=canvas.INK, fontweight="bold")
    ax.set(xlim=(-3.1, 3.1), ylim=(-1.45, 1.95), aspect="equal")
    ax.set_axis_off()
    return [
        lambda part: np.array([member.x for member in part], float) @ corners[0],
        lambda part: np.array([member.y for member in part], float) @ corners[1],
    ]


def _mark(ax: Any, points: Floats, colors: list[str]) -> None:
    """Equilibria that are drawn at one place share a label."""
    canvas.dots(ax, points, colors, 70)
    numbers: dict[tuple[float, ...], list[int]] = {}
    for k, point in enumerate(points.round(2), 1):
        numbers.setdefault(tuple(point), []).append(k)
    for place, here in numbers.items():
        text = ",".join(map(str, here[:4])) + ",…" * (len(here) > 4)
        shared = {colors[k - 1] for k in here}
        color = shared.pop() if len(shared) == 1 else canvas.INK
        canvas.note(ax, np.array(place), text, color, (1, 0.4))

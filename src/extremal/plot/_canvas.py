"""What all pictures share: axes, colours, arrows and labels."""

from collections.abc import Collection, Sequence
from fractions import Fraction
from importlib.util import find_spec
from typing import Any

import numpy as np

from extremal.errors import InputError
from extremal.exact.display import number_text
from extremal.polyhedra.merging import Floats

INK, PALE = "#22303c", "#c9d1d9"
# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLORS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
MISSING = "pictures need Matplotlib: pip install 'extremal[plot]'"

_LONGEST_LABEL = 30


def axes(ax: Any, dimension: int = 2) -> Any:
    """The user's axes if they suit, or those of a new figure."""
    if ax is None:
        if find_spec("matplotlib") is None:
            raise ImportError(MISSING)
        from matplotlib import pyplot

        return new_axes(pyplot.figure(layout="compressed"), dimension)
    if not hasattr(ax, "add_collection"):
        raise InputError(f"ax is a {type(ax).__name__}, but must be Matplotlib axes")
    if (ax.name == "3d") != (dimension == 3):
        needed = "with" if dimension == 3 else "without"
        raise InputError(f"this picture needs axes {needed} projection='3d'")
    return ax


def new_axes(figure: Any, dimension: int) -> Any:
    ax = figure.add_subplot(projection="3d" if dimension == 3 else None)
    if dimension == 3:
        for axis in (ax.xaxis, ax.yaxis, ax.zaxis):
            axis.set_pane_color((1, 1, 1, 0))
        ax.grid(False)
        ax.zaxis.set_rotate_label(False)
        ax.view_init(22, 28)
        ax.locator_params(nbins=4)
    else:
        ax.spines[["top", "right"]].set_visible(False)
    return ax


def check_kind(value: object, name: str, *kinds: type) -> None:
    if not isinstance(value, kinds):
        raise InputError(f"{name} must be of type {kinds[0].__name__}, not {type(value).__name__}")


def labels(names: Any, option: str, defaults: Sequence[str]) -> list[str]:
    """A user's names, which Matplotlib will show as they are and never as formulas."""
    if names is None:
        return list(defaults)
    if isinstance(names, str) or not isinstance(names, Collection) or len(names) != len(defaults):
        raise InputError(f"{option} must be a list of {len(defaults)} names")
    return [_literal(str(name)) or default for name, default in zip(names, defaults)]


def _literal(name: str) -> str:
    if len(name) > _LONGEST_LABEL:
        name = name[: _LONGEST_LABEL - 1] + "…"
    return "".join(c if c.isprintable() else " " for c in name).replace("$", r"\$")


def indexed(letter: str, count: int) -> list[str]:
    return [f"${letter}_{{{j}}}$" for j in range(1, count + 1)]


def short(value: Fraction) -> str:
    return number_text(value, 7, 3)


def color(index: int) -> str:
    return COLORS[index % len(COLORS)]


def dots(ax: Any, points: Floats, color: Any, size: float, **style: Any) -> Any:
    style = {"zorder": 4, "edgecolors": "white", "linewidths": 0.6, **style}
    return ax.scatter(*np.transpose(points), s=size, color=color, **style)


def arrow(ax: Any, start: Floats, step: Floats, color: Any) -> None:
    if len(start) == 3:
        ax.quiver(*start, *step, color=color, linewidth=1.4, arrow_length_ratio=0.16, zorder=3)
    else:
        style = {"arrowstyle": "-|>", "color": color, "linewidth": 1.4, "shrinkA": 0, "shrinkB": 0}
        ax.annotate("", start + step, start, arrowprops=style, annotation_clip=False, zorder=3)


def note(ax: Any, point: Floats, text: str, color: Any, away: Any = (0.7, 0.7)) -> None:
    """Text beside a point; in the plane, on the side that `away` points to."""
    from matplotlib.patheffects import withStroke

    style = {"color": color, "zorder": 6, "path_effects": [withStroke(linewidth=3, foreground="w")]}
    if len(point) == 3:
        ax.text(*point, f"  {text}", va="bottom", **style)
        return
    x, y = np.divide(away, np.hypot(*away)) if np.any(away) else (0, -1)
    across = ("right", "center", "left")[1 + int(x > 0.3) - int(x < -0.3)]
    up = ("top", "center", "bottom")[1 + int(y > 0.3) - int(y < -0.3)]
    ax.annotate(text, point, (7 * x, 7 * y), textcoords="offset points", ha=across, va=up, **style)


def outline(points: Floats) -> list[int]:
    """The corners, in turn, of the hull of points that lie in a plane; or the ends of a segment."""
    from scipy.spatial import ConvexHull

    spread, widths, _ = np.linalg.svd(points - points.mean(axis=0), full_matrices=False)
    if len(points) > 2 and widths[1] > 1e-12 * widths[0]:
        return list(ConvexHull(spread[:, :2]).vertices)
    return list(dict.fromkeys((int(spread[:, 0].argmin()), int(spread[:, 0].argmax()))))


def legend(ax: Any, handles: Sequence[Any], texts: Sequence[str], *, below: bool = False) -> None:
    """Outside the picture, so that it hides nothing."""
    place, anchor = ("upper center", (0.5, 0)) if below else ("upper left", (1.02, 1))
    ax.legend(handles, texts, loc=place, bbox_to_anchor=anchor, ncols=1 + 2 * below, frameon=False)

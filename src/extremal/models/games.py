"""Nash equilibria of two-player games in strategic form."""

import itertools
import numbers
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from extremal._core import Control, arithmetic, complementary
from extremal.errors import InputError, LimitReached
from extremal.exact import packed
from extremal.exact.packed import Packed
from extremal.lcp.engines import METHODS, definition, generator_batches
from extremal.lcp.paired_system import PairedSystem
from extremal.models.bimatrix import Bimatrix
from extremal.models.equilibria import Equilibria, Equilibrium
from extremal.polyhedra.cones import gather
from extremal.polyhedra.engines import NO_LIMIT
from extremal.run.control import CheckpointOption, Run, check_choice
from extremal.run.progress import ProgressOption

if TYPE_CHECKING:
    from extremal.run.estimate import Estimate

_FIRST_PATH_LENGTH = 16


def nash_equilibria(
    A: Any,
    B: Any,
    *,
    method: str = "auto",
    threads: int | None = None,
    time_limit: float | None = None,
    progress: ProgressOption = None,
    memory_limit: float | None = None,
    checkpoint: CheckpointOption = None,
    client: object = None,
) -> Equilibria:
    """All extreme Nash equilibria of a game, degenerate or not, exactly and each once.

    When the first player picks row i and the second column j, they earn A[i][j] and B[i][j].
    Both maximise. The options are those of `lcp_solutions`.

    >>> for equilibrium in nash_equilibria([[3, 0], [0, 2]], [[2, 0], [0, 3]]):
    ...     print(equilibrium)
    Equilibrium(x=(1, 0), y=(1, 0), payoffs=(3, 2))
    Equilibrium(x=(0, 1), y=(0, 1), payoffs=(2, 3))
    Equilibrium(x=(3/5, 2/5), y=(2/5, 3/5), payoffs=(6/5, 6/5))
    """
    check_choice("method", method, METHODS)
    with Run("equilibria", threads, time_limit, progress, memory_limit) as run:
        game = Bimatrix.of(A, B, run.control, undominated=True)
        run.prolong(checkpoint, client, method, "equilibria", lambda: definition(game.system()))
        system = _system(game, method, run)
        try:
            points = gather(generator_batches(system, method, run), system.unknowns + 1, run)
        except LimitReached as limit:
            limit.partial = Equilibria(
                game, complementary.by_support(limit.partial), is_complete=False
            )
            raise
        return Equilibria(game, complementary.by_support(points))


def estimate_equilibria(
    A: Any, B: Any, *, threads: int | None = None, time_limit: float | None = None
) -> "Estimate":
    """How many equilibria `nash_equilibria(A, B)` would find, and how long that would take.

    It samples the search for about five seconds, or less under a `time_limit`.

    >>> estimate_equilibria([[3, 0], [0, 2]], [[2, 0], [0, 3]]).count
    3
    """
    from extremal.lcp.estimate import of_system

    with Run("estimate", threads, time_limit) as run:
        game = Bimatrix.of(A, B, run.control, undominated=True)
        found = of_system(_system(game, "auto", run), run)
    # The origin solves the LCP, but is no equilibrium. Every game has one.
    count, low, high = (max(1, n - 1) for n in (found.count, found.low, found.high))
    return replace(found, count=count, low=low, high=high)


def lemke_howson(
    A: Any,
    B: Any,
    *,
    label: int | None = None,
    threads: int | None = None,
    time_limit: float | None = None,
    progress: ProgressOption = None,
) -> Equilibrium:
    """One extreme equilibrium of the game of `nash_equilibria`, by exact lexicographic pivoting.

    The path starts by dropping `label`: 0 to m - 1 are the rows, and m to m + n - 1 the columns.
    By default the labels are tried in turn with a growing limit on the length of the path,
    since one of them usually has a far shorter path than most.

    >>> lemke_howson([[3, 0], [0, 2]], [[2, 0], [0, 3]], label=1)
    Equilibrium(x=(0, 1), y=(0, 1), payoffs=(2, 3))
    """
    with Run("Lemke-Howson", threads, time_limit, progress) as run:
        game = Bimatrix.of(A, B, run.control, undominated=False)
        _check_label(label, sum(game.shape))
        (point,) = packed.unpack(_path_end(game, label, run.control))
        return Equilibrium(*game.outcome(point))


def _system(game: Bimatrix, method: str, run: Run) -> PairedSystem:
    if method == "auto" and min(game.shape) > 2 and game.is_constant_sum:
        # Its equilibria are interchangeable, so one of them settles nearly every pair.
        return game.system().complementary_to(_path_end(game, None, run.control))
    return game.system()


def _path_end(game: Bimatrix, label: int | None, control: Control) -> Packed:
    """One solution (denominator, x, y) of the game's LCP."""
    x_rows, y_rows = game.second.rows, game.first.rows
    labels = range(len(x_rows) + len(y_rows))
    attempts = (
        ((k, _FIRST_PATH_LENGTH << doublings) for doublings in itertools.count() for k in labels)
        if label is None
        else [(int(label), NO_LIMIT)]
    )
    ends = (complementary.lemke_howson(x_rows, y_rows, *attempt, control) for attempt in attempts)
    x, y, _ = next(filter(None, ends))
    return arithmetic.join_rational(x, y)


def _check_label(label: object, count: int) -> None:
    if label is None:
        return
    is_whole = isinstance(label, numbers.Integral) and not isinstance(label, bool)
    if not is_whole or label not in range(count):
        raise InputError(f"label is {label!r}, but must be a whole number from 0 to {count - 1}")

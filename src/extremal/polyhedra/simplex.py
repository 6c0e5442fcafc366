"""Solves a linear program in integer rows, by the method that suits its size."""

from extremal._core import lp
from extremal.exact.packed import Packed
from extremal.polyhedra.lp_answer import Answer, is_proved
from extremal.run.control import Run
from extremal.status import Status

METHODS = ("auto", "simplex", "guided")

_STATUSES = (Status.OPTIMAL, Status.INFEASIBLE, Status.UNBOUNDED)


def minimize(
    rows: Packed,
    equations: int,
    objective: Packed,
    run: Run,
    method: str = "auto",
    *,
    vertex: bool = True,
) -> Answer:
    """A checked answer, in the terms of `lp_answer`.

    With `vertex`, an optimal point lies in a minimal face: it is a vertex if there are any.
    """
    preferred: list[int] = []
    if method == "guided" or (method == "auto" and _is_large(rows)):
        from extremal.polyhedra.lp_guided import guess

        answer, preferred = guess(rows, equations, objective, run, vertex)
        if answer is not None and is_proved(answer, rows, equations, objective, run.control):
            return answer
    outcome, *parts = lp.minimize(rows, equations, objective, preferred, vertex, run.control)
    answer = Answer(_STATUSES[outcome], *parts)  # type: ignore[arg-type]
    if not is_proved(answer, rows, equations, objective, run.control):
        raise AssertionError("the simplex method gave an answer that fails its check")
    return answer


def _is_large(rows: Packed) -> bool:
    """Whether exact pivots would cost more than loading a floating-point solver."""
    n = rows.shape[1]
    if n < 25:
        return False
    if rows.shape[2] > 1:
        entry_bits = 64.0 * rows.shape[2] - 32
    else:
        entry_bits = int(abs(rows).max(initial=1)).bit_length() + 1.0
    # Only rows with several entries make minors grow.
    order = min(n, int((rows[:, 1:].any(axis=2).sum(axis=1) > 1).sum()))
    words = 1 + order * entry_bits / 64
    return bool(n * order**2 * words**1.7 + n**3 / 3 > 3e7)

"""Checks the results of `nash`."""

from collections.abc import Sequence
from itertools import product

from extremal.verify.algebra import Span, Vector, components, dot
from extremal.verify.result import Claims, Entry, Number, proved, require, unproved


def check_equilibria(A: Sequence[Vector], B: Sequence[Vector], result: Entry) -> Claims:
    B_columns = list(zip(*B))
    pairs: dict[tuple[Vector, Vector], str] = {}
    for entry in result["equilibria"].items():
        x, y = tuple(entry["x"].vector(len(A))), tuple(entry["y"].vector(len(B_columns)))
        for name, own in (("x", x), ("y", y)):
            require(min(own) >= 0 and sum(own) == 1, f"{entry.place}.{name} is not a strategy")
        payoffs = [_payoff(A, x, y, entry.place), _payoff(B_columns, y, x, entry.place)]
        require(entry["payoffs"].vector(2) == payoffs, f"{entry.place} has other payoffs")
        require((x, y) not in pairs, f"{entry.place} repeats {pairs.get((x, y))}")
        pairs[x, y] = entry.place
    is_complete = result["complete"].flag()
    require(pairs or not is_complete, "every game has an equilibrium, but none is listed")
    if pairs:
        yield proved(
            f"each listed pair ({len(pairs)} in all) is an extreme equilibrium, listed once"
        )
        yield proved("the payoffs are right")
    if is_complete:
        _check_groups(list(pairs), result)
        yield proved("the subsets are convex sets of equilibria, which join up into the components")
    yield unproved("the list is complete: an equilibrium may be missing")


def _payoff(table: Sequence[Vector], own: Vector, other: Vector, name: str) -> Number:
    """Also checks that `own` is a best reply, and `other` a vertex of its best-reply polyhedron."""
    payoffs = [dot(row, other) for row in table]
    best = max(payoffs)
    require(dot(own, payoffs) == best, f"in {name} a player gains by another strategy")
    support = [j for j, weight in enumerate(other) if weight]
    ties = [[*(row[j] for j in support), 1] for row, value in zip(table, payoffs) if value == best]
    total = [*[1] * len(support), 0]
    require(len(Span([total, *ties])) == len(support) + 1, f"{name} is not extreme")
    return best


def _check_groups(pairs: list[tuple[Vector, Vector]], result: Entry) -> None:
    covered: set[int] = set()
    seen: set[frozenset[int]] = set()
    for subset in result["maximal_subsets"].items():
        members = frozenset(subset.indices(len(pairs)))
        require(members not in seen, f"{subset.place} is listed twice")
        seen.add(members)
        own = {pairs[i] for i in members}
        crossed = set(product({x for x, _ in own}, {y for _, y in own}))
        require(own and own == crossed, f"the strategies in {subset.place} cannot be interchanged")
        covered.update(members)
    require(len(covered) == len(pairs), "an equilibrium is in no subset")
    stated = sorted(sorted(group.indices(len(pairs))) for group in result["components"].items())
    require(stated == components([enumerate(pair) for pair in pairs]), "the components are wrong")

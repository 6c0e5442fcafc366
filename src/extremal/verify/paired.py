"""Checks the solutions of a system with complementary pairs, and whole solution sets."""

from collections.abc import Sequence
from dataclasses import dataclass

from extremal.verify.algebra import Span, Vector, components, dot, in_cone, primitive
from extremal.verify.result import Claims, Entry, proved, require, unproved

STATUSES = ("solved", "infeasible", "unsolvable", "ray", "inaccurate", "limit")

#: That there is no solution is proved by trying every choice, which doubles with each pair.
MOST_PAIRS_TO_TRY = 12

_Support = frozenset[int]


@dataclass(frozen=True)
class PairedSystem:
    """A x = b and x >= 0, with a zero in each pair."""

    A: Sequence[Vector]
    b: Vector
    pairs: Sequence[tuple[int, int]]
    variables: int
    #: A result shows this many variables. Any others are the slacks of the rows.
    shown: int

    def is_complementary(self, support: _Support) -> bool:
        return not any(i in support and j in support for i, j in self.pairs)

    def columns(self, chosen: _Support) -> list[Vector]:
        return [[row[j] for row in self.A] for j in sorted(chosen)]

    def is_feasible(self, allowed: _Support) -> bool:
        return in_cone(self.b, self.columns(allowed))

    def has_solution(self, allowed: _Support) -> bool:
        if not self.is_feasible(allowed):
            return False
        pair = next((pair for pair in self.pairs if allowed.issuperset(pair)), None)
        return pair is None or any(self.has_solution(allowed - {j}) for j in pair)

    def support(self, entry: Entry, *, is_ray: bool = False) -> _Support:
        """Where a solution, or a ray of solutions, is positive. Refutes any other vector."""
        x = entry.vector(self.shown)
        slacks = [(0 if is_ray else b) - dot(row, x) for row, b in zip(self.A, self.b)]
        if self.shown < self.variables:
            x += slacks
        else:
            require(not any(slacks), f"{entry.place} does not satisfy the equations")
        require(min(x, default=0) >= 0, f"{entry.place} is not feasible")
        support = frozenset(j for j, value in enumerate(x) if value)
        require(self.is_complementary(support), f"{entry.place} is not complementary")
        return support


def check_paired(system: PairedSystem, result: Entry) -> Claims:
    status = result["status"].word(*STATUSES)
    if status == "solved":
        system.support(result["x"])
        yield proved("x is a solution")
    elif status == "infeasible":
        y = result["certificate"].vector(len(system.b))
        is_proof = dot(y, system.b) > 0 and all(dot(y, column) <= 0 for column in zip(*system.A))
        require(is_proof, "the certificate gives no contradiction")
        yield proved("there is no solution, as the certificate shows")
    elif status == "unsolvable":
        yield from check_unsolvable(system)
    else:
        yield unproved(f"anything: the status {status} comes with no certificate")


def check_unsolvable(system: PairedSystem) -> Claims:
    require(system.is_feasible(frozenset(range(system.variables))), "no point is feasible")
    yield proved("there are feasible points")
    yield from _check_no_solution(system)


def check_solution_set(system: PairedSystem, result: Entry) -> Claims:
    vertices, rays = (_extreme(system, result[key], key == "rays") for key in ("vertices", "rays"))
    if vertices:
        yield proved(
            f"each listed vertex ({len(vertices)} in all) is a basic solution, listed once"
        )
    if rays:
        yield proved(f"each listed ray ({len(rays)} in all) is complementary and extreme")
    if result["complete"].flag():
        _check_pieces(system, result, vertices, rays)
        if not vertices:
            yield from _check_no_solution(system)
            return
        yield proved("the pieces are convex sets of solutions, which join up into the components")
    yield unproved("the list is complete: a solution may be missing")


def _check_no_solution(system: PairedSystem) -> Claims:
    everything = frozenset(range(system.variables))
    if len(system.pairs) > MOST_PAIRS_TO_TRY and system.is_feasible(everything):
        yield unproved(f"there is no solution: more than {MOST_PAIRS_TO_TRY} pairs are too many")
    else:
        require(not system.has_solution(everything), "there is a solution")
        yield proved("there is no solution: every complementary choice is infeasible")


def _extreme(system: PairedSystem, listed: Entry, are_rays: bool) -> dict[Vector, _Support]:
    found = {}
    for entry in listed.items():
        support = system.support(entry, is_ray=are_rays)
        rank = len(Span(system.columns(support)))
        require(rank == len(support) - are_rays, f"{entry.place} is not extreme")
        key = _key(entry, system.shown, are_rays)
        require(key not in found, f"{entry.place} is listed twice")
        found[key] = support
    return found


def _key(entry: Entry, length: int, is_ray: bool) -> Vector:
    return primitive(entry.vector(length)) if is_ray else tuple(entry.vector(length))


def _check_pieces(
    system: PairedSystem,
    result: Entry,
    vertices: dict[Vector, _Support],
    rays: dict[Vector, _Support],
) -> None:
    pieces_at: dict[Vector, list[str]] = {vertex: [] for vertex in vertices}
    unused_rays, is_finite = set(rays), True
    seen: set[tuple[frozenset[Vector], frozenset[Vector]]] = set()
    for piece in result["pieces"].items():
        own, own_rays = (
            frozenset(_key(row, system.shown, key == "rays") for row in piece[key].items())
            for key in ("vertices", "rays")
        )
        require((own, own_rays) not in seen, f"{piece.place} is listed twice")
        seen.add((own, own_rays))
        is_listed = own and own <= vertices.keys() and own_rays <= rays.keys()
        require(is_listed, f"{piece.place} does not consist of listed vertices and rays")
        support = _Support().union(*(vertices[v] for v in own), *(rays[r] for r in own_rays))
        require(
            system.is_complementary(support), f"{piece.place} holds points that are no solutions"
        )
        for vertex in own:
            pieces_at[vertex].append(piece.place)
        unused_rays -= own_rays
        is_finite &= len(own) == 1 and not own_rays
    require(all(pieces_at.values()) and not unused_rays, "a vertex or a ray is in no piece")
    require(result["is_finite"].flag() == is_finite, "is_finite is wrong")
    stated = sorted(sorted(group.indices(len(vertices))) for group in result["components"].items())
    require(stated == components(list(pieces_at.values())), "the components are wrong")

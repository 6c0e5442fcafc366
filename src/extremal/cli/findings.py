"""Carries out `vertices` or `facets` with the further tasks, up to the writing."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np

from extremal._core import faces
from extremal.cli.tasks import Tasks
from extremal.errors import InputError
from extremal.exact import packed
from extremal.exact.packed import Packed
from extremal.exact.text import format_number
from extremal.formats.cdd import CddFile
from extremal.formats.polyhedron import to_polyhedron
from extremal.polyhedra import counting, facts, lattice, operations
from extremal.polyhedra.approximation import approximate
from extremal.polyhedra.cones import Cone, Section
from extremal.polyhedra.descriptions import Generators, Halfspaces, without_infinity
from extremal.polyhedra.forms import are_points
from extremal.polyhedra.polyhedron import Polyhedron
from extremal.run.control import Run


@dataclass
class Findings:
    #: The counts of what was found; the first is the verb's own.
    counts: dict[str, int]
    is_empty: bool
    #: Has the rows to write as its generators or its facets. None if they were only counted.
    listing: Polyhedron | None = None
    #: The results of the further tasks. Rows are counted from 0.
    extra: dict[str, Any] = field(default_factory=dict)

    def comments(self) -> Iterator[str]:
        """`extra` for the end of a cdd/lrs file: rows count from 1, linear ones first."""
        first = 1 + self.counts.get("lines", self.counts.get("equations", 0))
        if "tolerance" in self.extra:
            yield f"* approximate: merged within the tolerance {self.extra['tolerance']:g}\n"
        if self.extra.get("complete") is False:
            yield "* incomplete: maxoutput was reached\n"
        if "volume" in self.extra:
            yield f"*Volume={self.extra['volume']}\n"
        for name in ("redundant_rows", "implicit_rows"):
            if name in self.extra:
                yield f"* {name.replace('_', ' ')}:{_numbers(self.extra[name], 1)}\n"
        for name, offset in (("incidence", 1), ("adjacency", first)):
            for row, others in enumerate(self.extra.get(name, ()), first):
                yield f"* {name} {row}:{_numbers(others, offset)}\n"


def find(verb: str, file: CddFile, tasks: Tasks, method: str, run: Run) -> Findings:
    given = P = to_polyhedron(file)
    if tasks.coordinates is not None:
        P = operations.project(P, tasks.coordinates, run)
    wants_generators, extra = verb == "vertices", dict[str, Any]()
    is_conversion = wants_generators != P._from_generators and len(P._given.rows) > 0
    needs_all = not is_conversion or not tasks.switches.isdisjoint(("volume", "adjacency"))
    kept = None
    if tasks.tested_rows is not None:
        kept = _test_redundancy(given, file, tasks.tested_rows, extra, run)
    if "countonly" in tasks.switches and not needs_all and tasks.max_output is None:
        return _counted(P, method, extra, run)
    if tasks.max_output is not None and not needs_all:
        rows = _first_rows(P, tasks.max_output + 1, method, run)
    elif kept is not None and not is_conversion and P is given:
        if "adjacency" in tasks.switches:
            raise InputError("adjacency needs redund to test every row")
        rows = kept
    else:
        rows = _all_rows(P, wants_generators, method, run)
    if tasks.max_output is not None:
        extra["complete"] = len(rows.rows) <= tasks.max_output
        rows = Cone(rows.rows[: tasks.max_output], rows.linear)
    if "volume" in tasks.switches:
        volume = facts.get(P, "volume", run)
        extra["volume"] = "inf" if isinstance(volume, float) else format_number(volume)
    if "incidence" in tasks.switches:
        if is_conversion and P is given:
            others = _file_rows(file)
        else:
            others = packed.concatenate(_all_rows(P, not wants_generators, method, run)[::-1])
        extra["incidence"] = _lists(*faces.zero_products(rows.rows, others, run.control).arrays())
    if "adjacency" in tasks.switches:
        extra["adjacency"] = _adjacency(P, wants_generators, len(rows.rows), run)
    return _listed(rows, wants_generators, extra)


def find_within(
    tolerance: float, verb: str, file: CddFile, tasks: Tasks, method: str, run: Run
) -> Findings:
    if tasks.switches - {"countonly"} or (tasks.tested_rows, tasks.max_output) != (None, None):
        raise InputError("of the further tasks, --tolerance allows only --project and --eliminate")
    P = to_polyhedron(file)
    if tasks.coordinates is not None:
        P = operations.project(P, tasks.coordinates, run)
    (P._halfspaces if P._from_generators else P._generators)(run, method)
    near = approximate(P, tolerance, run)
    if verb == "vertices":
        rays, lines = (packed.with_leading(0, M._packed[:, 1:]) for M in (near.rays, near.lines))
        rows = Cone(packed.concatenate([near.vertices._packed, rays]), lines)
    else:
        rows = Cone(near.facets._rows, near.equations._rows)
    return _listed(rows, verb == "vertices", {"approximate": True, "tolerance": tolerance})


def _all_rows(P: Polyhedron, wants_generators: bool, method: str, run: Run) -> Cone:
    if wants_generators:
        return P._generators(run, method).cone()
    return Cone(*P._halfspaces(run, method))


def _first_rows(P: Polyhedron, count: int, method: str, run: Run) -> Cone:
    """At least `count` rows of the conversion, or all of them."""
    if not P._from_generators and P._is_empty(run):
        return P._generators(run).cone()
    section = Section(P._given, run, orthogonal=not P._from_generators)
    rows, has_point = packed.zeros(0, section.columns), P._from_generators
    for batch in section.ray_batches(run, "reverse-search" if method == "auto" else method):
        batch = packed.primitive(without_infinity(batch) if P._from_generators else batch)
        rows, has_point = packed.concatenate([rows, batch]), has_point or any(are_points(batch))
        if len(rows) >= count and has_point:
            break
    if P._from_generators:
        return Cone(rows, packed.negated(section.lines))
    return Cone(rows[np.argsort(~are_points(rows), kind="stable")], section.lines)


def _counted(P: Polyhedron, method: str, extra: dict[str, Any], run: Run) -> Findings:
    counts = counting.counts(P._given, P._from_generators, run, method)
    return Findings(counts, counts.get("vertices") == 0, None, extra)


def _listed(found: Cone, wants_generators: bool, extra: dict[str, Any]) -> Findings:
    listing, (rows, linear) = Polyhedron._of(found, from_generators=wants_generators), found
    if not wants_generators:
        listing._known_halfspaces = Halfspaces(rows, linear)
        is_empty = len(rows) == 1 and rows[0, 0, -1] < 0 and not rows[0, 1:].any()
        return Findings({"facets": len(rows), "equations": len(linear)}, is_empty, listing, extra)
    points = int(are_points(rows).sum())
    listing._known_generators = Generators(rows[:points], rows[points:], linear)
    counts = {"vertices": points, "rays": len(rows) - points, "lines": len(linear)}
    return Findings(counts, points == 0, listing, extra)


def _test_redundancy(
    P: Polyhedron, file: CddFile, tested: frozenset[int], extra: dict[str, Any], run: Run
) -> Cone | None:
    """Notes the tested rows that can go. Returns what remains, if that is not simply minimal."""
    places, linear_places = _places(file)
    is_tested = np.array([place in tested for place in places], bool)
    if tested >= set(range(len(file.rows))):
        needed = P._irredundant(run)
    else:
        needed = P._needed_rows(np.argsort(is_tested, kind="stable"), run)
    stays = {places[i] for i in (*needed.kept, *needed.implicit_kept)}
    stays |= {linear_places[i] for i in needed.linear}
    extra["redundant_rows"] = sorted(tested - stays)
    extra["implicit_rows"] = sorted({places[i] for i in needed.implicit} - {-1})
    untested = {i for i, place in enumerate(places) if place >= 0 and place not in tested}
    if not untested or P._is_empty(run):
        return None
    rows = P._given.rows[sorted(untested.union(needed.kept) - set(needed.implicit_kept))]
    return Cone(packed.primitive(rows), needed.linear_rows(P._given))


def _places(file: CddFile) -> tuple[list[int], list[int]]:
    """Where the polyhedron's rows, and its linear rows, stand in the file; -1 for nowhere."""
    linear = sorted(file.linearity)
    others = [i for i in range(len(file.rows)) if i not in file.linearity]
    if not file.is_generators:
        return others + [-1] * (1 + file.dimension * file.nonnegative), linear
    if any(file.rows[i][0] for i in linear):
        raise InputError("redund cannot test a file that lists a point under linearity")
    points, rays = ([i for i in others if bool(file.rows[i][0]) == kind] for kind in (True, False))
    return (points or [-1] * bool(file.rows)) + rays, linear


def _file_rows(file: CddFile) -> Packed:
    """The rows that `nonnegative` stands for come last."""
    columns = file.dimension + 1
    bounds = packed.identity(columns)[1:] if file.nonnegative else packed.zeros(0, columns)
    return packed.concatenate([packed.pack(file.rows, columns), bounds])


def _adjacency(P: Polyhedron, of_generators: bool, count: int, run: Run) -> list[list[int]]:
    find_graph = lattice.generator_graph if of_generators else lattice.facet_graph
    graph = find_graph(facts.lattice_of(P, run), run)[:count, :count]
    return _lists(graph.indptr, graph.indices)


def _lists(starts: Packed, items: Packed) -> list[list[int]]:
    flat = items.ravel().tolist()
    return [flat[begin:end] for begin, end in pairwise(starts.ravel().tolist())]


def _numbers(indices: list[int], offset: int) -> str:
    return "".join(f" {index + offset}" for index in indices)

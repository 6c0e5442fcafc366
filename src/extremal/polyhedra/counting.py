"""The size of a conversion's result, without keeping the result."""

from extremal.polyhedra.cones import Cone, Section
from extremal.polyhedra.descriptions import without_infinity
from extremal.run.control import Run


def counts(given: Cone, of_halfspaces: bool, run: Run, method: str) -> dict[str, int]:
    """The numbers by name."""
    if of_halfspaces:
        return dict(zip(("facets", "equations"), count_halfspaces(given, run, method)))
    return dict(zip(("vertices", "rays", "lines"), count_generators(given, run, method)))


def count_generators(inequalities: Cone, run: Run, method: str) -> tuple[int, int, int]:
    """The numbers of vertices, rays and lines."""
    section = Section(inequalities, run)
    vertices = total = 0
    for batch in section.ray_slices(run, method):
        vertices += int(batch[:, 0].any(axis=1).sum())
        total += len(batch)
    return (vertices, total - vertices, len(section.lines)) if vertices else (0, 0, 0)


def count_halfspaces(generators: Cone, run: Run, method: str) -> tuple[int, int]:
    """The numbers of facets and equations of a set that is not empty."""
    section = Section(generators, run, orthogonal=False)
    facets = sum(len(without_infinity(batch)) for batch in section.ray_slices(run, method))
    return facets, len(section.lines)

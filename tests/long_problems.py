"""Seeded problems for the tests of long runs, as files for the command."""

import itertools
import json
import random
from fractions import Fraction
from math import comb


def cdd_text(rows, kind="H"):
    body = "\n".join(" ".join(map(str, row)) for row in rows)
    return f"{kind}-representation\nbegin\n{len(rows)} {len(rows[0])} rational\n{body}\nend\n"


def cyclic(n, d):
    return [[t**power for power in range(d + 1)] for t in range(n)]


def cyclic_facets(n, d):
    """The number of facets for even d, by Gale's evenness condition."""
    return n * comb(n - d // 2, d // 2) // (n - d // 2)


def cube(d):
    """The rows of -1/2 <= x <= 1/3."""
    return [[1, *(s * (i == j) for j in range(d))] for i in range(d) for s in (2, -3)]


def cube_vertices(d):
    return sorted(itertools.product([Fraction(-1, 2), Fraction(1, 3)], repeat=d))


def game(n, seed=1):
    generator = random.Random(seed)
    return [[[generator.randrange(1000) for _ in range(n)] for _ in range(n)] for _ in "AB"]


def rich_lcp(n):
    """Every support gives one solution: 2^n in all."""
    return [[-1 - (i == j) * (2 + i % 3) for j in range(n)] for i in range(n)], [1] * n


def write_problem(folder, name, size):
    """Returns the start of a command that solves it."""
    verb, ending, text = {
        "vertices": lambda: ("vertices", "ine", cdd_text(cube(size))),
        "facets": lambda: ("facets", "ext", cdd_text(cyclic(size, size // 4 * 2), "V")),
        "nash": lambda: ("nash", "json", json.dumps(dict(zip("AB", game(size))))),
        "lcp": lambda: ("lcp", "json", json.dumps(dict(zip("Mq", rich_lcp(size))))),
    }[name]()
    path = folder / f"{name}{size}.{ending}"
    path.write_text(text)
    return [verb, str(path), *["--all"] * (verb == "lcp")]

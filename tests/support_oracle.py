"""Solution sets and equilibria by trying every support. It shares no code with the library."""

import math
from fractions import Fraction
from itertools import combinations

from flint import fmpz_mat


def _circuits(rows, count):
    """The nonnegative null vectors of minimal support, as coprime integers."""
    found = []
    for size in range(1, min(count, len(rows) + 1) + 1):
        for support in combinations(range(count), size):
            basis, nullity = fmpz_mat([[row[j] for j in support] for row in rows]).nullspace()
            values = [int(basis[k, 0]) for k in range(size)]
            if nullity == 1 and (min(values) > 0 or max(values) < 0):
                entries = dict(zip(support, values))
                found.append([abs(entries.get(j, 0)) // math.gcd(*values) for j in range(count)])
    return found


def generators(A, b):
    """The vertices and extreme rays of A x = b, x >= 0, for integer data."""
    found = _circuits([[-rhs, *row] for row, rhs in zip(A, b)], len(A[0]) + 1)
    vertices = {tuple(Fraction(value, t) for value in x) for t, *x in found if t}
    return vertices, {tuple(x) for t, *x in found if not t}


def pieces(A, b, pairs):
    """The maximal (vertices, rays) among the solution sets of the supports that hold no pair."""
    vertices, rays = generators(A, b)
    count, faces = len(A[0]), set()
    for allowed in range(1 << count):
        if not any(allowed >> i & allowed >> j & 1 for i, j in pairs):
            outside = [j for j in range(count) if not allowed >> j & 1]
            face = tuple(
                frozenset(x for x in kind if not any(x[j] for j in outside))
                for kind in (vertices, rays)
            )
            faces.add(face)
    return {
        face
        for face in faces
        if face[0] and not any(face != f and face[0] <= f[0] and face[1] <= f[1] for f in faces)
    }


def lcp_pieces(M, q):
    n = len(q)
    A = [[-value for value in row] + [int(i == j) for j in range(n)] for i, row in enumerate(M)]
    return {
        (
            frozenset(v[:n] for v in vertices),
            frozenset(tuple(value // math.gcd(*r[:n]) for value in r[:n]) for r in rays),
        )
        for vertices, rays in pieces(A, q, [(i, n + i) for i in range(n)])
    }


def components(vertex_sets):
    """The unions of the sets that are linked by common members."""
    groups = set()
    for vertices in vertex_sets:
        touching = {group for group in groups if group & vertices}
        groups = groups - touching | {frozenset(vertices).union(*touching)}
    return groups


def is_equilibrium(A, B, x, y):
    def is_best_reply(own, payoffs, other):
        earned = [sum(a * p for a, p in zip(row, other)) for row in payoffs]
        return all(p == 0 or (p > 0 and e == max(earned)) for p, e in zip(own, earned))

    return sum(x) == sum(y) == 1 and is_best_reply(x, A, y) and is_best_reply(y, zip(*B), x)


def extreme_equilibria(A, B):
    def candidates(payoffs):
        """The vertices of the other player's best-reply polytope."""
        lift, m, n = 1 - min(map(min, payoffs)), len(payoffs), len(payoffs[0])
        rows = [
            [a + lift for a in row] + [int(i == k) for k in range(m)]
            for i, row in enumerate(payoffs)
        ]
        weights = [v[:n] for v in generators(rows, [1] * m)[0]]
        return [tuple(w / sum(v) for w in v) for v in weights if any(v)]

    ys = candidates(A)
    return {(x, y) for x in candidates(list(zip(*B))) for y in ys if is_equilibrium(A, B, x, y)}

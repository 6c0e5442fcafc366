"""The matrix classes by their definitions, and checks of witnesses, with none of the library."""

import math
from fractions import Fraction
from itertools import combinations, product

import numpy as np
from flint import fmpq, fmpq_mat


def exact(values):
    return np.vectorize(Fraction, otypes=[object])(np.array(values, object))


def subsets(indices, least=0):
    indices = list(indices)
    return [list(J) for k in range(least, len(indices) + 1) for J in combinations(indices, k)]


def _flint(A):
    return fmpq_mat(*A.shape, [fmpq(v.numerator, v.denominator) for v in A.ravel()])


def minor(M, J):
    return _flint(M[np.ix_(J, J)]).det() if len(J) else 1


def rank(A):
    return _flint(A).rank()


def is_consistent(strict=(), weak=(), zero=()):
    """Whether some x makes these rows > 0, >= 0 and = 0: Fourier-Motzkin elimination."""

    def primitive(row):
        scale = math.lcm(*(v.denominator for v in row))
        row = [int(v * scale) for v in row]
        return tuple(v // (math.gcd(*row) or 1) for v in row)

    rows = {(primitive(row), True) for row in strict} | {(primitive(row), False) for row in weak}
    equations = [primitive(row) for row in zero]
    while equations:
        if any(e := equations.pop()):
            k = next(k for k, v in enumerate(e) if v)

            def reduced(row, e=e, k=k):
                return primitive([e[k] ** 2 * a - e[k] * row[k] * b for a, b in zip(row, e)])

            rows, equations = {(reduced(r), s) for r, s in rows}, list(map(reduced, equations))
    for k in range(max((len(row) for row, _ in rows), default=0)):
        up, down = [r for r in rows if r[0][k] > 0], [r for r in rows if r[0][k] < 0]
        rows = {r for r in rows if r[0][k] == 0} | {
            (primitive([u[k] * b - d[k] * a for a, b in zip(u, d)]), s or t)
            for (u, s), (d, t) in product(up, down)
        }
    return not any(is_strict for _, is_strict in rows)


def unit(n):
    return np.eye(n, dtype=int).astype(object)


def has_semipositive(weak=(), zero=(), *, n):
    return is_consistent([[1] * n], [*unit(n), *weak], zero)


def is_feasible(M, q, strictly=False):
    rows, I = np.column_stack([M, q]), unit(len(q) + 1)
    return is_consistent([I[-1], *rows] if strictly else [I[-1]], [*I, *rows])


def cone_holds(M, J, q):
    n = len(q)
    rows, I = np.column_stack([M, q]), unit(n + 1)
    return is_consistent([I[n]], [*I, *rows], [rows[i] if i in J else I[i] for i in range(n)])


def is_solvable(M, q):
    return any(cone_holds(M, J, q) for J in subsets(range(len(q))))


def is_solution(M, q, z):
    w = M @ z + q
    return (z >= 0).all() and (w >= 0).all() and z @ w == 0


def patterns(M, d):
    """The supports (of z, of w) of the nonzero solutions of LCP(M, d)."""
    n = len(M)
    rows, I = np.column_stack([M, d]), unit(n + 1)
    for J in subsets(range(n), 1):
        rest = [i for i in range(n) if i not in J]
        if is_consistent([I[n], *I[J]], rows[rest], [*I[rest], *rows[J]]):
            for W in subsets(rest):
                tight = [rows[i] for i in range(n) if i not in W]
                if is_consistent([I[n], *I[J], *rows[W]], (), [*I[rest], *tight]):
                    yield J, W


def garcia(M, J, W):
    y = -M[J].T
    return has_semipositive(y, [y[i] for i in range(len(M)) if i not in W], n=len(J))


def todd(M, J, W):
    tied = [i for i in range(len(M)) if i not in J and i not in W]
    return all(minor(M, J + extra) > 0 for extra in subsets(tied))


def semimonotone(M, strict):
    blocks = [M[np.ix_(J, J)] for J in subsets(range(len(M)), 1)]
    if strict:
        return all(is_consistent(B, unit(len(B))) for B in blocks)
    return all(has_semipositive(B, n=len(B)) for B in blocks)


def column_sufficient(M):
    for signs in product((1, -1), repeat=len(M) - 1):
        D = np.diag([1, *signs]).astype(object)
        for J in subsets(range(len(M)), 1):
            B = -(D @ M @ D)[np.ix_(J, J)]
            if is_consistent([*unit(len(J)), B.sum(axis=0)], B):
                return False
    return True


def copositive_plus(A):
    for J in subsets(range(len(A)), 1):
        B, I = A[np.ix_(J, J)], unit(len(J))
        if any(is_consistent([side * row], I, B) for row in A[:, J] for side in (1, -1)):
            return False
    return semimonotone(A, False)


def classes(M, d):
    """Every class but Q, Q0 and regular."""
    n, A = len(M), M + M.T
    sets = subsets(range(n), 1)
    minors = [minor(M, J) for J in sets]
    c = {
        "Z": (M - np.diag(M.diagonal()) <= 0).all(),
        "P": min(minors) > 0,
        "P0": min(minors) >= 0,
        "nondegenerate": all(m != 0 for m in minors),
        "PD": all(minor(A, J) > 0 for J in sets),
        "PSD": all(minor(A, J) >= 0 for J in sets),
        "S": is_consistent(M, unit(n)),
        "S0": has_semipositive(M, n=n),
        "minus_transpose_S": is_consistent(-M.T, unit(n)),
        "semimonotone": semimonotone(M, False),
        "strictly_semimonotone": semimonotone(M, True),
        "copositive": semimonotone(A, False),
        "strictly_copositive": semimonotone(A, True),
        "copositive_plus": copositive_plus(A),
    }
    c["principal_minors_nonzero"] = c["nondegenerate"]
    c["Z_bar"] = c["Z"] and M.diagonal().min() >= 0
    c["K"], c["K0"] = c["Z"] and c["P"], c["Z"] and c["P0"]
    c["K0_bar"] = c["K0"] and rank(M) == rank(M @ M)
    singular = [J for J, m in zip(sets, minors) if m == 0]
    c["adequate"] = c["P0"] and all(max(rank(M[J]), rank(M.T[J])) < len(J) for J in singular)
    c["column_sufficient"], c["row_sufficient"] = column_sufficient(M), column_sufficient(M.T)
    c["sufficient"] = c["column_sufficient"] and c["row_sufficient"]
    for name, q in (("0", 0 * d), ("ones", 0 * d + 1), ("d", d)):
        met = [(garcia(M, J, W), todd(M, J, W)) for J, W in patterns(M, q)]
        c[f"garcia_E_star_{name}"] = not met
        c[f"garcia_E_{name}"] = all(g for g, _ in met)
        c[f"todd_E_star_{name}"] = all(t for _, t in met)
        c[f"todd_E_{name}"] = all(map(any, met))
    c["R0"] = c["garcia_E_star_0"]
    for who, star in product(("garcia", "todd"), ("", "_star")):
        c[f"{who}_L{star}_d"] = c[f"{who}_E{star}_d"] and c[f"{who}_E{star}_0"]
    c["eaves_L"] = c["semimonotone"] and c["garcia_E_0"]
    c["eaves_L_star"] = c["semimonotone"] and c["R0"]
    return {key: bool(holds) for key, holds in c.items()}


def cone_generators(M, J):
    return np.column_stack([-M[:, j] if j in J else unit(len(M))[j] for j in range(len(M))])


def neighbours(q):
    """Points so near q that no wall of a cone with small entries lies between."""
    steps = [(-1, 0, 1), (-2, 0, 2), (-5, 0, 5), (-11, 0, 11)][: len(q)]
    return [q + exact(step) / 10**9 for step in product(*steps)]


def check_witness(M, d, key, verdict):
    """Fails unless the witness shows what the manual says that it does."""
    key, holds, witness = verdict.via or key, verdict.holds, verdict.witness
    if witness is None:
        assert holds and key not in ("K", "S", "S0", "minus_transpose_S"), key
    elif key in ("Z", "Z_bar"):
        i, j = witness
        assert not holds and (M[i, j] > 0 if i != j else key == "Z_bar" and M[i, i] < 0)
    elif key in ("P", "P0", "nondegenerate", "principal_minors_nonzero", "adequate", "K0_bar"):
        assert not holds and _set_refutes(M, key, list(witness)), key
    elif key == "regular":
        assert not holds and _face_is_improper(M, list(witness[0]), witness[1], exact(witness[2]))
    else:
        assert _vector_proves(M, d, key, holds, exact(witness)), key


def _set_refutes(M, key, J):
    value = minor(M, J)
    if key == "adequate":
        return value < 0 or (value == 0 and len(J) in (rank(M[J]), rank(M.T[J])))
    if key == "K0_bar":
        return value == 0 and not is_consistent(unit(len(M))[J], unit(len(M)), M)
    return {"P": value <= 0, "P0": value < 0}.get(key, value == 0)


def _face_is_improper(M, J, i, q):
    others = [j for j in range(len(M)) if j != i]
    rows, I = np.column_stack([cone_generators(M, J)[:, others], -q]), unit(len(M))
    return (
        minor(M, J) * minor(M, [*J, i]) <= 0
        and is_consistent([I[-1]], I, rows)
        and (len(M) > 3 or all(is_solvable(M, near) for near in neighbours(q)))
    )


def _vector_proves(M, d, key, holds, x):
    Mx, left, semipositive = M @ x, M.T @ x, (x >= 0).all() and x.any()
    if key == "minus_transpose_S":
        key, holds = "S0", not holds
    if key in ("K", "S"):
        return semipositive and ((Mx > 0).all() if holds else (left <= 0).all())
    if key == "S0":
        return semipositive and ((Mx >= 0).all() if holds else (left < 0).all())
    if holds:
        return False
    if key in ("Q", "Q0"):
        return not is_solvable(M, x) and (key == "Q" or is_feasible(M, x))
    if key.endswith("sufficient"):
        products = x * (Mx if key == "column_sufficient" else left)
        return (products <= 0).all() and products.any()
    if key == "R0" or "_E_" in key:
        q = d if key.endswith("_d") else 0 * d + int(key.endswith("ones"))
        J, W = np.flatnonzero(x).tolist(), np.flatnonzero(Mx + q).tolist()
        excused = (key.startswith("todd") and todd(M, J, W)) or (
            "_E_" in key and "star" not in key and garcia(M, J, W)
        )
        return semipositive and is_solution(M, q, x) and not excused
    value = max((x * Mx)[x != 0]) if key.endswith("semimonotone") else x @ Mx
    if key == "copositive_plus":
        return semipositive and (value < 0 or (value == 0 and (Mx + left).any()))
    is_strict = key == "PD" or key.startswith("strictly")
    return (semipositive or (key in ("PD", "PSD") and x.any())) and (
        value < 0 or (is_strict and value == 0)
    )


def random_matrix(rng, n):
    """From families rich in zero minors, and in members of the smaller classes."""
    family = rng.integers(9)
    M = rng.integers(-2, 3, (n, n)) * (rng.random((n, n)) < rng.choice([0.5, 0.8, 1]))
    B = rng.integers(-1, 2, (n, rng.integers(1, n + 1)))
    if family < 3:
        np.fill_diagonal(M := -abs(M), 0)
        inner = np.where(np.equal.outer(*[rng.integers(2, size=n)] * 2), M, 0)
        np.fill_diagonal(M, -inner.sum(axis=family % 2) + rng.choice([0, 0, 0, 1, 2, -1], n))
    elif family == 3:
        M = (B @ B.T + (M - M.T) * rng.integers(2)) * rng.integers(1, 4, n)
    elif family == 4:
        M = B @ B.T + np.maximum(M, 0)
    elif family == 5:
        M = M + M.T + np.diag(rng.integers(0, 3, n))
    elif family < 8:
        np.fill_diagonal(M, rng.integers(0, 4, n))
    return M.tolist()

"""Time the tests of matrix classes.

python benchmarks/classes.py [minors] [copositive] [blocks]
"""

import argparse
import math
from itertools import combinations

import numpy as np

import extremal as ex
from harness import comparison, format_table, run_function


def hard_p_matrix(order, seed=0):
    """A definite matrix with its rows rescaled: irreducible, and not Z, dominant or PSD."""
    rng = np.random.default_rng(seed)
    B, S = rng.integers(-2, 3, (2, order, order))
    M = (B @ B.T + np.eye(order, dtype=int) + S - S.T) * rng.integers(1, 10, (order, 1))
    return M.tolist()


def holds(M, key):
    return ex.classify(M, threads=1)[key].holds


def searched_p(M):
    verdict = ex.classify(M, threads=1)["P"]
    assert len(M) < 10 or "minor" in verdict.reason, "a shortcut settled it"
    return verdict.holds


def flint_p(M):
    """Every determinant by python-flint. Also returns the seconds spent inside `det` alone."""
    from operator import itemgetter
    from time import perf_counter

    from flint import fmpz, fmpz_mat

    M = [list(map(fmpz, row)) for row in M]
    positive, inside = all(row[i] > 0 for i, row in enumerate(M)), 0.0
    for size in range(2, len(M) + 1):
        for J in combinations(range(len(M)), size):
            pick = itemgetter(*J)
            submatrix = fmpz_mat(list(map(pick, pick(M))))
            start = perf_counter()
            determinant = submatrix.det()
            inside += perf_counter() - start
            positive &= determinant > 0
    return positive, inside


def minors():
    M, small = hard_p_matrix(20), hard_p_matrix(17)
    ours = run_function(searched_p, M, time_limit=60, warm_up=[small], repeat=5)
    peer = run_function(flint_p, M, time_limit=300, warm_up=[hard_p_matrix(3)])
    assert ours.value is True and peer.value[0] is True, (ours, peer)
    print(comparison({"P, order 20": {"extremal": ours, "python-flint": peer}}))
    inside = peer.value[1]
    print(f"Inside det alone: {inside:.3g} s, {inside / ours.seconds:.0f} times our whole call\n")
    rows = []
    for order in (24, 28):
        run = run_function(searched_p, hard_p_matrix(order), time_limit=60, warm_up=[small])
        rows.append([f"P, order {order}", run.value, run])
    print(format_table(["case", "holds", "time"], rows), end="\n\n")


def copositive_cases(order=20):
    """Each with the answer that its construction gives."""
    rng = np.random.default_rng(0)

    def cycle(n):
        return 1 - 2 * (np.roll(np.eye(n, dtype=int), 1, 0) + np.roll(np.eye(n, dtype=int), -1, 0))

    yield "Horn, order 5", cycle(5), True
    A = np.triu(rng.random((order, order)) < 0.75, 1).astype(int)
    A += A.T
    cliques, size = [[]], -1
    while cliques:
        size += 1
        cliques = [[*J, k] for J in cliques for k in range(min(J, default=order)) if A[k, J].all()]
    yield f"clique bound {size}, tight", size * (1 - A) - 1, True
    yield f"clique bound {size - 1}, too low", (size - 1) * (1 - A) - 1, False
    for rank in (order // 2, order):
        B = rng.integers(-9, 10, (order, rank))
        N = np.triu(rng.integers(0, 200, (order, order)) * (rng.random((order, order)) < 0.1), 1)
        yield f"PSD of rank {rank} + nonnegative", B @ B.T + N + N.T, True
    lift = np.eye(5, dtype=int)[np.arange(order) % 5] * rng.integers(1, 4, (order, 1))
    yield "Horn, lifted, + identity", 10 * lift @ cycle(5) @ lift.T + np.eye(order, dtype=int), True
    nearly_z = np.where(
        rng.random((order, order)) < 0.03, 400, -rng.integers(1, 10, (order, order))
    )
    nearly_z = np.triu(nearly_z, 1) + np.triu(nearly_z, 1).T
    diagonal = np.diag(-np.minimum(nearly_z, 0).sum(axis=1))
    yield "Laplacian + a few large entries", nearly_z + diagonal, True


def copositive():
    rows = []
    for name, M, expected in copositive_cases():
        warm_up = [hard_p_matrix(3), "copositive"]
        run = run_function(holds, M, "copositive", time_limit=60, warm_up=warm_up, repeat=2)
        assert run.value is expected, (name, run)
        rows.append([name, run.value, run])
    print(format_table(["case", "copositive", "time"], rows), end="\n\n")


def sparse_z_matrix(family, order):
    """With the indices shuffled."""
    from scipy import sparse

    rng = np.random.default_rng(0)
    if family == "random graph":
        places = np.repeat(np.arange(order), 4), rng.integers(order, size=4 * order)
        N = sparse.csr_matrix((rng.random(4 * order), places), shape=(order, order))
        M = 2.2 * sparse.identity(order) - N
    elif family == "chain of small blocks":
        pairs = [[[2, -1], [-3, corner]] for corner in (2, 1.5, 1)]
        kinds = np.minimum(
            rng.integers(2, size=order // 2) + (np.arange(order // 2) == order // 3) * 2, 2
        )
        M = sparse.block_diag([pairs[k] for k in kinds]) - sparse.eye(order, k=2)
    else:
        dimensions = 3 if family.startswith("3-D") else 2
        side = round(order ** (1 / dimensions))
        M = line = sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(side, side))
        for _ in range(dimensions - 1):
            M = sparse.kronsum(M, line)
        if family.endswith("singular"):
            M = M - sparse.diags(M @ np.ones(M.shape[0]))
        if family.endswith("shifted"):  # Half way to singular, and far from diagonally dominant.
            M = M - (1 - math.cos(math.pi / (side + 1))) * dimensions * sparse.identity(M.shape[0])
    shuffle = rng.permutation(M.shape[0])
    return M.tocsr()[shuffle][:, shuffle]


def k_and_blocks(M):
    classes = ex.classify(M, threads=1)
    verdict, blocks = classes["K"], classes.blocks
    assert verdict.witness is not None
    return verdict.holds, len(blocks.singular), len(blocks.tail)


def blocks():
    families = ["2-D grid", "2-D grid, shifted", "2-D grid, singular", "3-D grid", "random graph"]
    rows, warm_up = [], [sparse_z_matrix("2-D grid", 2500)]
    for family in [*families, "chain of small blocks"]:
        matrices = [sparse_z_matrix(family, order) for order in (10_000, 100_000)]
        runs = [run_function(k_and_blocks, M, time_limit=60, warm_up=warm_up) for M in matrices]
        assert all(run.finished for run in runs), (family, runs)
        growth = math.log(
            runs[1].seconds / runs[0].seconds, matrices[1].shape[0] / matrices[0].shape[0]
        )
        rows.append([family, *runs[1].value, *runs, f"{growth:.2f}"])
    header = ["matrix", "K", "singular blocks", "tail", "order 10,000", "order 100,000", "exponent"]
    print(format_table(header, rows), end="\n\n")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (minors, copositive, blocks)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(parts), help=", ".join(parts))
    for name in parser.parse_args().parts:
        parts[name]()

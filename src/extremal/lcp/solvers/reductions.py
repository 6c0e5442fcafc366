"""Bounds on z, restated as a larger standard LCP."""

from dataclasses import replace

import numpy as np

from extremal.lcp.solvers.problem import Array, Outcome, Problem


class BoxReduction:
    """The standard LCP in x, where z = corner + sum of signs[k] x[k] e[origins[k]].

    A free variable is the difference of two. A variable with both bounds brings one more, the
    multiplier of its upper bound. A positive semidefinite M stays so.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        lower, upper, n = problem.has_lower, problem.has_upper, len(problem)
        free = np.flatnonzero(~lower & ~upper)
        self._boxed = boxed = np.flatnonzero(lower & upper)
        self._origins = origins = np.concatenate([np.arange(n), free])
        signs = np.concatenate([np.where(upper & ~lower, -1, 1), np.full(len(free), -1)])
        self._signs = signs = signs.astype(problem.q.dtype)

        q = problem.q + problem.M @ problem.corner if problem.corner.any() else problem.q
        if problem.is_one_sided:
            self.standard = Problem.standard(problem.M, q, problem.row_scales)
            return
        size, extra = len(origins), len(origins) + np.arange(len(boxed))
        M = np.zeros((size + len(boxed),) * 2, problem.q.dtype)
        M[:size, :size] = problem.M[np.ix_(origins, origins)] * signs * signs[:, None]
        M[boxed, extra], M[extra, boxed] = 1, -1
        q = np.concatenate([q[origins] * signs, problem.upper[boxed] - problem.lower[boxed]])
        scales = np.concatenate([problem.row_scales[origins], np.ones(len(boxed), q.dtype)])
        self.standard = Problem.standard(M, q, scales)

    def covering(self, d: Array) -> Array:
        """The bounds are not relaxed, so Lemke's method meets no ray in a finite box."""
        return np.concatenate([d[self._origins], np.zeros(len(self._boxed), d.dtype)])

    def restore(self, outcome: Outcome) -> Outcome:
        """An outcome of the standard LCP as one of the problem."""
        if outcome.vector is None:
            return outcome
        problem, size = self._problem, len(self._origins)
        vector = np.zeros(len(problem), problem.q.dtype)
        np.add.at(vector, self._origins, outcome.vector[:size] * self._signs)
        if outcome.ending != "solved":
            return replace(outcome, vector=vector)
        if outcome.basic is None:
            return replace(outcome, vector=vector + problem.corner)
        basic, raised = np.zeros((2, len(problem)), bool)
        basic[self._origins[outcome.basic[:size]]] = True
        raised[self._boxed] = outcome.basic[size:]
        z = np.where(raised, problem.upper, vector + problem.corner)
        return replace(outcome, vector=z, basic=basic & ~raised, raised=raised)


def with_cap(problem: Problem, cap: Array) -> Problem:
    """The standard LCP with a row cap_i - z_i >= 0 for each finite cap. A Z-matrix stays one.

    The variables that are complementary to those rows occur nowhere, so they can be zero.
    """
    n, capped = len(problem), np.flatnonzero(cap != np.inf)
    size, dtype = n + len(capped), problem.q.dtype
    if problem.is_sparse:
        from scipy import sparse

        M = sparse.vstack([problem.M, -sparse.identity(n, format="csr")[capped]], format="csr")
        M.resize(size, size)
    else:
        M = np.zeros((size, size), dtype)
        M[:n, :n] = problem.M
        M[np.arange(n, size), capped] = -1
    scales = np.concatenate([problem.row_scales, np.ones(len(capped), dtype)])
    return Problem.standard(M, np.concatenate([problem.q, cap[capped]]), scales)

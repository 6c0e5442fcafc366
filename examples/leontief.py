"""A Leontief economy with stocks: how much must each sector produce?

Output z and stocks must cover what the sectors use up, A z, and the demand. What is left over is
w = (I - A) z + stocks - demand, and a sector with something left over produces nothing. I - A is a
Z-matrix, so one plan is least in every sector at once.
"""

from fractions import Fraction

import numpy as np

import extremal as ex

SECTORS = ["grain", "iron", "cloth"]
# Column j: what one unit of good j uses up.
A = np.array([[2, 1, 3], [1, 4, 1], [0, 1, 2]]) * Fraction(1, 10)
STOCKS = np.array([10, 5, 60])
DEMAND = np.array([47, 28, 20])


def show(amounts):
    return ", ".join(f"{amount} {sector}" for sector, amount in zip(SECTORS, amounts))


def main():
    M = np.identity(3, int) - A
    plan = ex.solve_lcp(M, STOCKS - DEMAND)
    print(f"Produce {show(plan.z)}; left over: {show(plan.w)}")
    # By hand, without cloth: 0.8 grain - 0.1 iron = 37 and 0.6 iron - 0.1 grain = 23.
    assert plan.z == (Fraction(2450, 47), Fraction(2210, 47), 0)

    path = ex.parametric_lcp(M, STOCKS, -DEMAND)
    for share, output in zip(path.breakpoints[1:], path.solutions[1:]):
        print(f"Another sector starts at {share} times the demand, when output is {show(output)}")
    assert path(1) == plan.z and path.breakpoints[1] == Fraction(5, 28)

    capped = ex.solve_lcp(M, STOCKS - DEMAND, require_at_most=[None, 40, None])
    print(
        f"With room for only 40 iron: {capped.status}, as prices of {show(capped.certificate)} show"
    )
    assert capped.status == "infeasible"


if __name__ == "__main__":
    main()

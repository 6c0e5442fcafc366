"""A subsidy that makes a producer's best plan the planner's best too.

A farm shares its land, labour and water among wheat, maize and clover. The farmer maximises profit.
The planner maximises the value to society, in which maize counts for less, for the nitrate that it
leaks, and clover for more. The controls are subsidies on each hectare of wheat and of clover.
They are transfers, so they leave the planner's objective as it is.
"""

import numpy as np

import extremal as ex

CROPS = ["wheat", "maize", "clover"]
PROFIT = [500, 900, 200]
SOCIAL_VALUE = [480, 420, 380]
USE = [[1, 1, 1], [8, 12, 2], [2, 5, 1]]
STOCK = [100, 680, 250]
PAYMENTS = [[1, 0], [0, 0], [0, 1]]


def best_plan(objective):
    return ex.solve_lp(objective, USE, STOCK, lb=0, maximize=True)


def show(plan):
    return ", ".join(f"{area} ha of {crop}" for crop, area in zip(CROPS, plan))


def main():
    print("The farmer would plant", show(best_plan(PROFIT).x))
    print("The planner would plant", show(best_plan(SOCIAL_VALUE).x))

    result = ex.align_optima(
        PROFIT, SOCIAL_VALUE, USE, STOCK, lb=0, K=PAYMENTS, maximize=True, whole=True
    )
    wheat, clover = result.control
    print(f"With {wheat} for wheat and {clover} for clover, both can plant", show(result.x))
    for region in result.controls:
        corners = ", ".join(f"({s}, {t})" for s, t in region.vertices)
        print("The subsidies that work form a region with the corners", corners)

    paid = PROFIT + np.array(PAYMENTS) @ result.control
    print(f"The farmer then earns {result.values[0]}, and at best {best_plan(paid).value}")


if __name__ == "__main__":
    main()

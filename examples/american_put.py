"""An American put, by implicit time steps of the Black-Scholes equation.

At each step the value is at least the payoff, and obeys the equation wherever it is more. That is
an LCP with a lower bound, and the last step's values are a good start. A binomial tree checks it.
"""

import numpy as np
from scipy import sparse

import extremal as ex

SPOT, STRIKE, RATE, VOLATILITY, YEARS = 36, 40, 0.06, 0.2, 1
PRICES, STEPS = 600, 150


def by_complementarity():
    k = np.arange(PRICES)
    prices = k * 3 * STRIKE / PRICES
    diffusion, drift = (VOLATILITY * k) ** 2 / 2, RATE * k / 2
    bands = [(drift - diffusion)[1:], 2 * diffusion + RATE, -(drift + diffusion)[:-1]]
    bands[0] = np.minimum(bands[0], 0)  # Next to the price 0, where the put is exercised anyway.
    M = sparse.identity(PRICES) + YEARS / STEPS * sparse.diags(bands, [-1, 0, 1])
    value = payoff = np.maximum(STRIKE - prices, 0)
    for _ in range(STEPS):
        value = ex.solve_lcp(M, -value, box=(payoff, None), start=value).z
    exercise = prices[(value == payoff) & (payoff > 0)].max()
    return np.interp(SPOT, prices, value), exercise


def by_binomial_tree(steps=2000):
    up, growth = np.exp(VOLATILITY * np.sqrt(YEARS / steps)), np.exp(RATE * YEARS / steps)
    chance = (growth - 1 / up) / (up - 1 / up)
    value = np.zeros(steps + 2)
    for level in range(steps, -1, -1):
        held = (chance * value[1:] + (1 - chance) * value[:-1]) / growth
        value = np.maximum(held, STRIKE - SPOT * up ** np.arange(-level, level + 1, 2))
    return value[0]


def main():
    (price, exercise), reference = by_complementarity(), by_binomial_tree()
    print(f"The put is worth {price:.3f} (binomial tree: {reference:.3f})")
    print(f"Exercise it now if the share is at {exercise:.1f} or below")
    assert abs(price - reference) < 0.005


if __name__ == "__main__":
    main()

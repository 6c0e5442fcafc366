#include "complementary/best_replies.hpp"

#include <numeric>

#include "arithmetic/linear_algebra.hpp"

namespace extremal::complementary {
namespace {

using Strategies = std::vector<int>;

// Numerators over one denominator, with a row for each of the player's own strategies.
struct Payoffs {
  Payoffs(PackedView rational, bool transpose, Control& control) : denominator(1) {
    for (size_t i = 0; i < rational.rows; ++i) {
      mpz_lcm(denominator.mpz(), denominator.mpz(), rational.at(i, 0).mpz());
    }
    values = Packed(rational.rows, rational.columns - 1);
    Integer value;
    for (size_t i = 0; i < rational.rows; ++i) {
      control.poll();
      Integer factor = denominator;
      factor.divide_exactly(rational.at(i, 0));
      for (int j = 1; j < rational.columns; ++j) {
        load(value, rational.entry(i, j), rational.width);
        values.set(i, j - 1, value *= factor);
      }
    }
    if (transpose) values = transposed(values);
    strategies.resize(values.rows());
    std::iota(strategies.begin(), strategies.end(), 0);
  }

  // True if any strategy was removed.
  bool remove_dominated(const Strategies& other, Control& control) {
    const Strategies before = strategies;
    return std::erase_if(strategies, [&](int loser) {
      control.poll();
      return std::ranges::any_of(before, [&](int winner) {
        return std::ranges::all_of(other, [&](int j) {
          return compare(values.entry(winner, j), values.entry(loser, j), values.width()) > 0;
        });
      });
    });
  }

  // The gap below the least payoff is small beside their spread, which keeps the rows apart in
  // floating point, and it brings no new denominator.
  Integer floor(const Strategies& other) const {
    const int width = values.width();
    const Word *least = values.entry(strategies[0], other[0]), *greatest = least;
    for (int i : strategies) {
      for (int j : other) {
        if (compare(values.entry(i, j), least, width) < 0) least = values.entry(i, j);
        if (compare(values.entry(i, j), greatest, width) > 0) greatest = values.entry(i, j);
      }
    }
    Integer low, high;
    load(low, least, width);
    load(high, greatest, width);
    return low - gcd(high - low, denominator);
  }

  BestReplies best_replies(const Strategies& other, Control& control) const {
    BestReplies result{strategies, Packed(0, other.size() + 1), floor(other), denominator};
    std::vector<Integer> row(other.size() + 1, denominator);
    for (int i : strategies) {
      control.poll();
      for (size_t k = 0; k < other.size(); ++k) {
        load(row[k + 1], values.entry(i, other[k]), values.width());
        mpz_sub(row[k + 1].mpz(), result.floor.mpz(), row[k + 1].mpz());
      }
      result.rows.append_row(row);
    }
    if (denominator != 1) result.rows = primitive_rows(result.rows, control);
    return result;
  }

  Integer denominator;
  Packed values;
  Strategies strategies;
};

bool is_constant_sum(const Payoffs& first, const Payoffs& second, Control& control) {
  const auto total = [&](int i, int j) {
    return first.values.at(i, j) * second.denominator + second.values.at(j, i) * first.denominator;
  };
  const Integer constant = total(first.strategies[0], second.strategies[0]);
  return std::ranges::all_of(first.strategies, [&](int i) {
    control.poll();
    return std::ranges::all_of(second.strategies, [&](int j) { return total(i, j) == constant; });
  });
}

}  // namespace

Polytopes best_replies(PackedView A, PackedView B, bool reduce, Control& control) {
  Payoffs first(A, false, control), second(B, true, control);
  while (reduce) {
    first.remove_dominated(second.strategies, control);
    reduce = second.remove_dominated(first.strategies, control);
  }
  return {{first.best_replies(second.strategies, control),
           second.best_replies(first.strategies, control)},
          is_constant_sum(first, second, control)};
}

Packed by_support(PackedView points) {
  std::vector<size_t> order = sorted_distinct_rows(points);
  std::vector<std::vector<int>> supports(points.rows);
  for (size_t i : order) {
    for (int j = 1; j < points.columns; ++j) {
      if (points.sign(i, j) != 0) supports[i].push_back(j);
    }
  }
  std::erase_if(order, [&](size_t i) { return supports[i].empty(); });
  std::stable_sort(order.begin(), order.end(), [&](size_t a, size_t b) {
    const size_t size = supports[a].size(), other = supports[b].size();
    return size == other ? supports[a] < supports[b] : size < other;
  });
  return selected_rows(points, order);
}

}  // namespace extremal::complementary

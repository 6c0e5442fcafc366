// A quadratic program over a polytope, in integers and in floating point.
//
// Minimise (1, x)' F (1, x) subject to G (1, x) >= 0. The polytope lies in the unit cube. Call a
// minimiser *lean* if F is positive definite on the smallest face that holds it. One always exists,
// since a flat direction leads to a smaller face, and the search may discard every other point.
#pragma once

#include <cmath>
#include <set>
#include <vector>

#include "arithmetic/packed.hpp"

namespace extremal::quadratic {

using Reals = std::vector<double>;

struct Matrix {
  Matrix() = default;
  Matrix(int rows, int columns)
      : rows(rows), columns(columns), values(static_cast<size_t>(rows) * columns) {}
  double* operator[](int i) { return values.data() + static_cast<size_t>(i) * columns; }
  const double* operator[](int i) const { return values.data() + static_cast<size_t>(i) * columns; }

  int rows = 0, columns = 0;
  Reals values;
};

inline double dot(const double* a, const double* b, int count) {
  double sums[4] = {};
  int i = 0;
  for (; i + 4 <= count; i += 4) {
    for (int k = 0; k < 4; ++k) sums[k] += a[i + k] * b[i + k];
  }
  for (; i < count; ++i) sums[0] += a[i] * b[i];
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

inline void add_multiple(double* __restrict out, double factor, const double* __restrict row,
                         int count) {
  for (int i = 0; i < count; ++i) out[i] += factor * row[i];
}

inline double absolute_sum(const double* row, size_t count) {
  double sum = 0;
  for (size_t i = 0; i < count; ++i) sum += std::abs(row[i]);
  return sum;
}

// Bounds the error of a sum of products, with at most `steps` roundings on the way from any term
// to the result, whose terms' magnitudes add up to `size`. It is twice the classical bound and
// more, which pays for the rounding of the data, of `size` and of the bound's own use, and for
// underflow.
inline double rounding_error(double steps, double size) {
  return (steps + 8) * 0x1p-52 * size + 1e-200;
}

// The ends are multiples of 2^-kGridBits, so that centres and widths are exact.
struct Box {
  static constexpr int kGridBits = 24;
  static constexpr double kStep = 1.0 / (1 << kGridBits);

  explicit Box(int n) : lower(n, 0.0), upper(n, 1.0) {}
  double width(int j) const { return upper[j] - lower[j]; }
  bool is_empty() const;
  // These round outwards, by enough to cover a few roundings in `value` too.
  void raise_lower(int j, double value);
  void cut_upper(int j, double value);

  Reals lower, upper;
  // The constraints, by their row in G, known to be slack at every minimiser in the box.
  std::set<int> slack;
};

struct Problem {
  Problem(PackedView objective, PackedView constraints);

  // Shrinks the box, keeping every lean minimiser. False if nothing is left.
  bool propagate(Box& box) const;
  // Whether the general row could be tight or violated somewhere in the box.
  bool may_bind(int row, const Box& box) const;
  // Whether no general row that may bind involves the variable.
  std::vector<char> loose_variables(const Box& box) const;

  // Whether every lean minimiser in the box is a corner of the cube, and so has a whole value.
  bool only_corners(const Box& box) const;

  PackedView exact_objective, exact_constraints;
  int n;
  int exponent;      // exact_objective is about 2^exponent * objective
  Matrix objective;  // entries of magnitude at most 1
  Matrix general;    // the constraints that the cube does not imply, likewise scaled
  std::vector<std::vector<int>> involved;  // the variables of each general row
  std::vector<int> sources;                // its row in G
  std::vector<char> tied;                  // whether a variable is in any general row
  std::vector<char> convex;                // whether a variable's own curvature is positive
};

// value / 2^exponent, with a relative error below 2^-52.
double scaled_down(const Integer& value, long exponent);

}  // namespace extremal::quadratic

#include "quadratic/problem.hpp"

#include <algorithm>

namespace extremal::quadratic {
namespace {

constexpr int kPropagationRounds = 8;

struct Interval {
  double low, high;
};

// Encloses row . (1, x) over the box, leaving out one variable.
Interval range(const double* row, const Box& box, int skipped = -1) {
  const int n = static_cast<int>(box.lower.size());
  double low = row[0], high = row[0], size = std::abs(row[0]);
  for (int j = 0; j < n; ++j) {
    if (j == skipped) continue;
    const double a = row[j + 1] * box.lower[j], b = row[j + 1] * box.upper[j];
    low += std::min(a, b);
    high += std::max(a, b);
    size += std::abs(row[j + 1]);
  }
  const double error = rounding_error(n + 4, size);
  return {low - error, high + error};
}

bool apply_row(const double* row, Box& box) {
  const double most = range(row, box).high;
  if (most < 0) return false;
  for (size_t j = 0; j < box.lower.size(); ++j) {
    const double a = row[j + 1];
    if (a > 1e-100) box.raise_lower(j, box.upper[j] - most / a);
    if (a < -1e-100) box.cut_upper(j, box.lower[j] - most / a);
  }
  return true;
}

// A variable that only its bounds hold back minimises the objective along its own axis.
void apply_optimality(const Problem& problem, int j, Box& box) {
  const double* row = problem.objective[j + 1];
  const double curvature = row[j + 1];
  const Interval slope = range(row, box, j);
  if (problem.convex[j]) {
    if (curvature < 1e-100) return;
    box.raise_lower(j, std::min(-slope.high / curvature, 2.0));
    box.cut_upper(j, std::max(-slope.low / curvature, -1.0));
    if (-slope.high / curvature > 1 + Box::kStep) box.lower[j] = 1;
    if (slope.low > 0) box.upper[j] = 0;
    return;
  }
  // It is 0 or 1. The step from 0 to 1 adds twice the slope and the curvature, but beyond the box
  // a general row may forbid it. A short step is always allowed.
  const bool can_cross = box.width(j) == 1 || !problem.tied[j];
  const double error = rounding_error(1, std::abs(curvature));
  const double added_at_one = can_cross ? curvature / 2 : curvature;
  const double added_at_zero = can_cross ? curvature / 2 : 0;
  if (box.upper[j] < 1 || slope.low + added_at_one > error) box.upper[j] = 0;
  if (box.lower[j] > 0 || slope.high + added_at_zero < -error) box.lower[j] = 1;
}

}  // namespace

bool Box::is_empty() const {
  for (size_t j = 0; j < lower.size(); ++j) {
    if (lower[j] > upper[j]) return true;
  }
  return false;
}

void Box::raise_lower(int j, double value) {
  const double rounded = std::floor(value / kStep - 1e-3) * kStep;
  if (rounded > lower[j]) lower[j] = std::min(rounded, 1.0);
}

void Box::cut_upper(int j, double value) {
  const double rounded = std::ceil(value / kStep + 1e-3) * kStep;
  if (rounded < upper[j]) upper[j] = std::max(rounded, 0.0);
}

double scaled_down(const Integer& value, long exponent) {
  long own;
  const double mantissa = mpz_get_d_2exp(&own, value.mpz());
  return std::ldexp(mantissa, static_cast<int>(std::clamp(own - exponent, -5000L, 5000L)));
}

Problem::Problem(PackedView f, PackedView g)
    : exact_objective(f),
      exact_constraints(g),
      n(f.columns - 1),
      exponent(f.bits()),
      objective(n + 1, n + 1),
      general(0, n + 1),
      tied(n, false) {
  for (int i = 0; i <= n; ++i) {
    for (int j = 0; j <= n; ++j) objective[i][j] = scaled_down(f.at(i, j), exponent);
    if (i > 0) convex.push_back(f.sign(i, i) > 0);
  }
  for (size_t i = 0; i < g.rows; ++i) {
    int count = 0;
    bool cuts_cube = false;
    for (int j = 1; j <= n; ++j) {
      count += g.sign(i, j) != 0;
      cuts_cube |= g.sign(i, 0) < 0 || (g.at(i, 0) + g.at(i, j)).sign() < 0;
    }
    if (count <= 1 && !cuts_cube) continue;
    const int bits = g.slice(i, i + 1).bits();
    for (int j = 0; j <= n; ++j) general.values.push_back(scaled_down(g.at(i, j), bits));
    ++general.rows;
    sources.push_back(static_cast<int>(i));
    involved.emplace_back();
    for (int j = 0; j < n; ++j) {
      if (g.sign(i, j + 1) != 0) involved.back().push_back(j), tied[j] = true;
    }
  }
}

bool Problem::may_bind(int row, const Box& box) const { return range(general[row], box).low <= 0; }

std::vector<char> Problem::loose_variables(const Box& box) const {
  std::vector<char> loose(n, true);
  for (int i = 0; i < general.rows; ++i) {
    if (!may_bind(i, box)) continue;
    for (int j : involved[i]) loose[j] = false;
  }
  return loose;
}

bool Problem::only_corners(const Box& box) const {
  const std::vector<char> loose = loose_variables(box);
  for (int j = 0; j < n; ++j) {
    if (box.upper[j] != 0 && box.lower[j] != 1 && (convex[j] || !loose[j])) return false;
  }
  return true;
}

bool Problem::propagate(Box& box) const {
  for (int round = 0; round < kPropagationRounds; ++round) {
    const Box before = box;
    for (int i = 0; i < general.rows; ++i) {
      if (box.is_empty() || !apply_row(general[i], box)) return false;
    }
    if (box.is_empty()) return false;
    const std::vector<char> loose = loose_variables(box);
    for (int j = 0; j < n; ++j) {
      if (loose[j]) apply_optimality(*this, j, box);
      if (box.width(j) < 0) return false;
    }
    if (box.lower == before.lower && box.upper == before.upper) break;
  }
  return true;
}

}  // namespace extremal::quadratic

// The best that is known so far.
#pragma once

#include "quadratic/problem.hpp"

namespace extremal::quadratic {

struct Ratio {
  Integer numerator, denominator = 1;
  friend bool operator<(const Ratio& a, const Ratio& b) {
    return a.numerator * b.denominator < b.numerator * a.denominator;
  }
};

struct Incumbent {
  // Takes a feasible point (t, x), which stands for x / t, if it is the best exact one.
  void offer_exact(const Problem& problem, std::vector<Integer> point);
  // Takes (1, x) if it is provably feasible, and the best.
  bool offer_rounded(const Problem& problem, const Reals& point);
  void merge(const Incumbent& other);
  // In the exact objective's units. No point with this value or more is of interest.
  Ratio cutoff(const Problem& problem) const;
  // Like `upper`, for points whose exact values are whole: one that only ties is of no interest.
  double upper_for_whole(const Problem& problem) const;

  double upper;  // in the scaled objective's units, and strictly above the minimum
  Reals rounded_point = {};
  std::vector<Integer> exact_point = {};
  Ratio exact_value = {};
};

}  // namespace extremal::quadratic

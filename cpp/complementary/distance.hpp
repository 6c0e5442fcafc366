// The measure by which the search chooses its branches. It steers, and never decides.
#pragma once

namespace extremal::complementary {

inline constexpr double kNear = 1e-30, kFar = 1e30;

// How far the nonbasic variables must rise together before a positive basic variable reaches zero,
// where `slope` is the sum of the magnitudes of the negative entries in its row. Never 0 or NaN.
inline double distance(double value, double slope) {
  const double ratio = value / slope;
  return ratio < kNear ? kNear : ratio < kFar ? ratio : kFar;
}

}  // namespace extremal::complementary

// Rational matrices as integer ones: each row is (positive denominator, numerators...).
#pragma once

#include <vector>

#include "arithmetic/packed.hpp"

namespace extremal {

// Turns row[1...] / denominators into a rational row, over their least common denominator.
void clear_denominators(std::vector<Integer>& row, const std::vector<Integer>& denominators);

// The rational matrix [left | right].
Packed join_rational(PackedView left, PackedView right);

}  // namespace extremal

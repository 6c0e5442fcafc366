// The exponential searches behind the matrix classes. Each takes a square integer matrix.
#pragma once

#include <vector>

#include "arithmetic/packed.hpp"
#include "run/control.hpp"

namespace extremal::classes {

// An empty set or vector means that there is none.
using IndexSet = std::vector<int>;
using IntegerVector = std::vector<Integer>;

// The indices of a principal minor that has one of the chosen signs.
IndexSet find_minor(PackedView matrix, bool negative, bool zero, Control& control);

// An x with every x_i (Mx)_i <= 0, and one of them < 0.
IntegerVector find_sign_reversal(PackedView matrix, Control& control);

// A set whose minor is negative, or is zero although its columns are independent.
IndexSet find_inadequate_set(PackedView matrix, Control& control);

// Vectors x != 0 at which something that should be positive is not. A search ends at the first
// `negative` one, and the others may then be missing.
struct Failures {
  IntegerVector negative;
  IntegerVector zero;
  IntegerVector zero_outside_kernel;  // only from `search_copositive`
};

// For x'Ax with A symmetric and any x.
Failures search_definite(PackedView symmetric, Control& control);

// For x'Ax with A symmetric and x >= 0.
Failures search_copositive(PackedView symmetric, bool stop_at_zero, Control& control);

// For the largest (Mx)_i on the support of x >= 0.
Failures search_semimonotone(PackedView matrix, bool stop_at_zero, Control& control);

}  // namespace extremal::classes

// One equilibrium of a bimatrix game: Lemke and Howson, "Equilibrium points of bimatrix games".
#pragma once

#include <optional>

#include "arithmetic/packed.hpp"
#include "run/control.hpp"

namespace extremal::complementary {

// The far end of a path, as rows (denominator, x) and (denominator, y). Neither sums to 1 yet.
struct PathEnd {
  Packed x, y;
  uint64_t pivots;
};

// The rows are those of the bounded polytopes x >= 0, x_rows . (1, x) >= 0 and the same for y.
// Their constants are positive. Labels count the entries of x, then those of y.
// Returns nothing if the path that drops `label` at the origin has more than `max_pivots` steps.
std::optional<PathEnd> lemke_howson(PackedView x_rows, PackedView y_rows, int label,
                                    uint64_t max_pivots, Control& control);

}  // namespace extremal::complementary

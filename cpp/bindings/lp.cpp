#include "arithmetic/linear_algebra.hpp"
#include "bindings/bindings.hpp"
#include "lp/akgul.hpp"
#include "lp/batches.hpp"
#include "lp/simplex.hpp"

namespace extremal {
namespace {

// (outcome, point, ray, multipliers, their denominator, pivots)
auto minimize(PackedView rows, int equations, PackedView objective,
              const std::vector<int>& preferred, bool wants_vertex, Control& control) {
  Simplex simplex(rows.columns, control);
  simplex.add_rows(rows.slice(0, equations), true);
  simplex.add_rows(rows.slice(equations, rows.rows));
  simplex.start(objective);
  simplex.prefer(preferred);
  const Outcome outcome = simplex.run();
  Packed point(0, rows.columns), ray(0, rows.columns);
  long pivots = simplex.pivots();
  if (outcome != Outcome::kInfeasible) point = simplex.point();
  if (outcome == Outcome::kUnbounded) ray = primitive_rows(simplex.ray(), control);
  if (outcome == Outcome::kOptimal && wants_vertex && !simplex.is_basic()) {
    VertexWalk walk = find_vertex(rows, equations, point, objective, true, control);
    point = std::move(walk.point);
    pivots += walk.pivots;
  }
  return std::tuple(static_cast<int>(outcome), std::move(point), std::move(ray),
                    outcome == Outcome::kUnbounded ? Simplex::Multipliers() : simplex.multipliers(),
                    simplex.denominator(), pivots);
}

const Submodule lp("lp", [](nb::module_& module) {
  module.def("minimize", &minimize, ReleaseGil());
  module.def("facet_rows", &facet_rows, ReleaseGil());
  module.def("separate", &separate, ReleaseGil());
  module.def(
      "find_vertex",
      [](PackedView rows, int equations, PackedView point, PackedView objective, bool stay_in_face,
         Control& control) {
        VertexWalk walk = find_vertex(rows, equations, point, objective, stay_in_face, control);
        return std::tuple(std::move(walk.point), std::move(walk.ray), std::move(walk.lines),
                          walk.pivots);
      },
      ReleaseGil());
  module.def(
      "decompose",
      [](PackedView rows, PackedView point, Control& control) {
        Decomposition parts = decompose(rows, point, control);
        return std::tuple(std::move(parts.generators), std::move(parts.weights), parts.pivots);
      },
      ReleaseGil());
});

}  // namespace
}  // namespace extremal

#include "bindings/bindings.hpp"
#include "quadratic/search.hpp"
#include "quadratic/survey.hpp"

namespace extremal::quadratic {
namespace {

// (finished, exact point, rounded point, bound, its binary exponent, nodes)
auto search(PackedView objective, PackedView constraints, Reals inside, double log_unit, bool boxes,
            bool whole, Control& control) {
  const Problem problem(objective, constraints);
  const Result result = minimise(problem, {std::move(inside), log_unit, boxes, whole}, control);
  return std::tuple(result.finished, result.incumbent.exact_point, result.incumbent.rounded_point,
                    result.bound, problem.exponent, result.nodes);
}

const Submodule submodule("quadratic", [](nb::module_& module) {
  module.def("search", &search, ReleaseGil());
  module.def("extreme_points", &extreme_points, ReleaseGil());
});

}  // namespace
}  // namespace extremal::quadratic

#include "bindings/bindings.hpp"
#include "lcp_solvers/pivoting.hpp"

namespace extremal {
namespace {

template <class Number>
auto as_tuple(PivotOutcome<Number> outcome) {
  return std::tuple(std::move(outcome.ending), outcome.pivots, std::move(outcome.path),
                    std::move(outcome.vector), std::move(outcome.denominator),
                    std::move(outcome.basis));
}

const Submodule lcp_pivoting("lcp_pivoting", [](nb::module_& module) {
  module.def(
      "pivot_exactly",
      [](PackedView dictionary, std::string method, std::vector<double> units, bool path,
         Control& control) {
        return as_tuple(pivot_exactly(dictionary, {method, units, INT64_MAX, path}, control));
      },
      ReleaseGil());
  module.def(
      "pivot_in_floats",
      [](const FloatMatrix& dictionary, std::string method, std::vector<double> units, bool path,
         int64_t max_pivots, Control& control) {
        return as_tuple(pivot_in_floats(dictionary.data(), dictionary.shape(0), dictionary.shape(1),
                                        {method, units, max_pivots, path}, control));
      },
      ReleaseGil());
});

}  // namespace
}  // namespace extremal

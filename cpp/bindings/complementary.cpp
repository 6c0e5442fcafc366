#include <nanobind/stl/optional.h>

#include <cmath>

#include "bindings/bindings.hpp"
#include "complementary/best_replies.hpp"
#include "complementary/lemke_howson.hpp"
#include "complementary/search.hpp"

namespace extremal::complementary {
namespace {

auto explore(const Search& search, const std::vector<Job>& jobs, uint64_t nodes, uint64_t vertices,
             bool sample, Control& control, double bytes) {
  const auto is_foreign = [&](int d) { return std::max(d, ~d) >= search.system().variables(); };
  for (const Job& job : jobs) {
    if (std::ranges::any_of(job, is_foreign)) throw nb::value_error("a job is for another problem");
  }
  Findings found = search.explore(jobs, {nodes, vertices, sample, bytes}, control);
  return std::tuple(std::move(found.vertices), std::move(found.rays), std::move(found.leftover),
                    found.nodes, found.exact_nodes);
}

std::optional<std::tuple<Packed, Packed, uint64_t>> follow_path(PackedView x_rows,
                                                                PackedView y_rows, int label,
                                                                uint64_t max_pivots,
                                                                Control& control) {
  std::optional<PathEnd> end = lemke_howson(x_rows, y_rows, label, max_pivots, control);
  if (!end) return std::nullopt;
  return std::tuple(std::move(end->x), std::move(end->y), end->pivots);
}

auto polytopes(PackedView A, PackedView B, bool reduce, Control& control) {
  Polytopes game = best_replies(A, B, reduce, control);
  const auto fields = [](BestReplies& player) {
    return std::tuple(player.strategies, std::move(player.rows), player.floor, player.denominator);
  };
  return std::tuple(fields(game.players[0]), fields(game.players[1]), game.is_constant_sum);
}

const Submodule complementary("complementary", [](nb::module_& module) {
  nb::class_<Search>(module, "Search")
      .def("__init__",
           [](Search* self, PackedView rows, int equations, const Pairs& pairs, bool use_floats,
              Control& control) {
             nb::gil_scoped_release released;
             new (self) Search(System(rows, equations, pairs), use_floats, control);
           })
      .def("explore", &explore, nb::arg("jobs"), nb::arg("nodes"), nb::arg("vertices"),
           nb::arg("sample"), nb::arg("control"), nb::arg("max_bytes") = HUGE_VAL, ReleaseGil());
  module.def("group_variables", &group_variables, ReleaseGil());
  module.def("best_replies", &polytopes, ReleaseGil());
  module.def("by_support", &by_support, ReleaseGil());
  module.def("lemke_howson", &follow_path, ReleaseGil());
});

}  // namespace
}  // namespace extremal::complementary

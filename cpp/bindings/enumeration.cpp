#include "arithmetic/short_words.hpp"
#include "bindings/bindings.hpp"
#include "enumeration/double_description.hpp"
#include "enumeration/graph_walk.hpp"
#include "enumeration/quickhull.hpp"
#include "enumeration/random_walk.hpp"
#include "enumeration/reverse_search.hpp"
#include "enumeration/set_search.hpp"

namespace extremal {
namespace {

void define_incremental(nb::module_& module) {
  nb::class_<DoubleDescription>(module, "DoubleDescription")
      .def(nb::init<PackedView, const DoubleDescription::Pairs&, Control&>(), ReleaseGil())
      .def(nb::init<PackedView, size_t, PackedView, Control&>(), ReleaseGil())
      .def("advance", &DoubleDescription::advance, nb::arg("seconds"), nb::arg("max_bytes"),
           nb::arg("control"), nb::arg("max_rays") = SIZE_MAX, ReleaseGil())
      .def_prop_ro("ray_count", &DoubleDescription::ray_count)
      .def_prop_ro("rows_left", &DoubleDescription::rows_left)
      .def("rays", &DoubleDescription::rays, nb::arg("control"), nb::arg("most") = SIZE_MAX,
           ReleaseGil());
  nb::class_<Quickhull>(module, "Quickhull")
      .def(
          "__init__",
          [](Quickhull* self, PackedView rows, Control& control) {
            new (self) Quickhull(HullRows(rows), control);
          },
          ReleaseGil())
      .def(
          "__init__",
          [](Quickhull* self, const FloatMatrix& points, size_t exact_count, Control& control) {
            HullRows rows(points.data(), points.shape(0), points.shape(1), exact_count);
            new (self) Quickhull(std::move(rows), control);
          },
          nb::arg("points").noconvert(), nb::arg("exact_count"), nb::arg("control"),
          nb::keep_alive<1, 2>(), ReleaseGil())
      .def(
          "advance",
          [](Quickhull& hull, size_t max_created, double max_bytes, Control& control) {
            const Quickhull::State state = hull.advance(max_created, max_bytes, control);
            using enum Quickhull::State;
            return state == kDone ? "done" : state == kFlat ? "flat" : "paused";
          },
          ReleaseGil())
      .def_prop_ro("created", &Quickhull::created)
      .def_prop_ro("coplanar", &Quickhull::coplanar)
      .def("take_rays", &Quickhull::take_rays, ReleaseGil())
      .def("boundary_rows", &Quickhull::boundary_rows, ReleaseGil());
}

void define_pivoting(nb::module_& module) {
  nb::class_<BasisGraph>(module, "BasisGraph")
      .def(nb::init<PackedView, Control&>(), ReleaseGil())
      .def("sample_yield", &BasisGraph::sample_yield, ReleaseGil())
      .def("first_jobs", &first_jobs)
      .def(
          "explore",
          [](const BasisGraph& graph, const std::vector<Job>& jobs, size_t budget, bool split,
             Control& control) {
            Exploration result = explore(graph, jobs, budget, split, control);
            return std::pair(std::move(result.rays), std::move(result.leftovers));
          },
          ReleaseGil())
      .def("random_walks", &random_walks, ReleaseGil())
      .def(
          "walk",
          [](const BasisGraph& graph, double max_bytes, Control& control) {
            std::pair result(Packed(0, graph.dimension()), true);
            try {
              walk_graph(graph, max_bytes, control, result.first);
            } catch (const TimeUp&) {
              result.second = false;
            }
            return result;
          },
          ReleaseGil());
}

const Submodule enumeration("enumeration", [](nb::module_& module) {
  nb::exception<OutOfRoom>(module, "OutOfRoom");
  define_incremental(module);
  define_pivoting(module);
  module.def("available_set_kernels", &available_set_kernels);
  module.def("use_set_kernel", &use_set_kernel);
  module.def("use_vector_pivots", &short_words::enable);
});

}  // namespace
}  // namespace extremal

#include "bindings/bindings.hpp"
#include "classes/searches.hpp"

namespace extremal::classes {
namespace {

const Submodule submodule("classes", [](nb::module_& module) {
  nb::class_<Failures>(module, "Failures")
      .def_ro("negative", &Failures::negative)
      .def_ro("zero", &Failures::zero)
      .def_ro("zero_outside_kernel", &Failures::zero_outside_kernel);
  module.def("find_minor", &find_minor, ReleaseGil());
  module.def("find_sign_reversal", &find_sign_reversal, ReleaseGil());
  module.def("find_inadequate_set", &find_inadequate_set, ReleaseGil());
  module.def("search_definite", &search_definite, ReleaseGil());
  module.def("search_copositive", &search_copositive, ReleaseGil());
  module.def("search_semimonotone", &search_semimonotone, ReleaseGil());
});

}  // namespace
}  // namespace extremal::classes

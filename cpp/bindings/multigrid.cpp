#include "lcp_solvers/multigrid.hpp"

#include "bindings/bindings.hpp"

namespace extremal {
namespace {

template <class T>
using Array = nb::ndarray<T, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
using Indices = Array<const int>;

template <class T>
std::vector<T> copied(const Array<const T>& array) {
  return {array.data(), array.data() + array.size()};
}

template <class T>
auto to_numpy(const std::vector<T>& values) {
  return nb::ndarray<nb::numpy, const T, nb::ndim<1>>(values.data(), {values.size()})
      .cast(nb::rv_policy::copy);
}

const Submodule multigrid("multigrid", [](nb::module_& module) {
  nb::class_<Multigrid>(module, "Multigrid")
      .def("__init__",
           [](Multigrid* self, const Indices& starts, const Indices& columns,
              const FloatVector& values) {
             new (self) Multigrid({copied(starts), copied(columns), copied(values)});
           })
      .def(
          "coarsen",
          [](Multigrid& self, const Indices& starts, const Indices& columns,
             const FloatVector& values, int size, size_t max_entries, Control& control) {
            return self.coarsen({copied(starts), copied(columns), copied(values)}, size,
                                max_entries, control);
          },
          ReleaseGil())
      .def("coarsest",
           [](const Multigrid& self) {
             const SparseRows& A = self.coarsest();
             return nb::make_tuple(to_numpy(A.values), to_numpy(A.columns), to_numpy(A.starts));
           })
      .def(
          "relax",
          [](const Multigrid& self, const Array<double>& z, const FloatVector& q,
             const FloatVector& lower, const FloatVector& upper) {
            self.relax(z.data(), {q.data(), lower.data(), upper.data()});
          },
          ReleaseGil())
      .def(
          "projected_cycle",
          [](Multigrid& self, const Array<double>& z, const FloatVector& q,
             const FloatVector& lower, const FloatVector& upper, Control& control) {
            self.projected_cycle(z.data(), {q.data(), lower.data(), upper.data()}, control);
          },
          ReleaseGil())
      .def(
          "restrict_to",
          [](Multigrid& self, const Array<const bool>& chosen, Control& control) {
            self.restrict_to(chosen.data(), control);
          },
          ReleaseGil())
      .def(
          "cycle",
          [](Multigrid& self, const FloatVector& b, const Array<double>& x) {
            self.cycle(b.data(), x.data());
          },
          ReleaseGil());
});

}  // namespace
}  // namespace extremal

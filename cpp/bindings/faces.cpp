#include "bindings/bindings.hpp"
#include "faces/basis_walk.hpp"
#include "faces/volume.hpp"

namespace extremal {
namespace {

// As a packed matrix of one column, which reaches NumPy without a copy.
template <class Values>
Packed as_column(const Values& values) {
  Packed result(values.size(), 1);
  std::copy(values.begin(), values.end(), result.row(0));
  return result;
}

// The members of up to `count` more bases, one after another, and their vertices if `variables`.
std::pair<Packed, Packed> next_bases(BasisWalk& walk, size_t count, int variables,
                                     Control& control) {
  std::vector<int> members;
  Packed vertices(0, variables + 1);
  for (; count > 0 && walk.next(control); --count) {
    members.insert(members.end(), walk.members().begin(), walk.members().end());
    ++control.found;
    if (variables < 0) continue;
    const Tableau& tableau = walk.tableau();
    std::vector<Integer> vertex(variables + 1);
    vertex[0] = tableau.denominator();
    for (int i = 0; i < tableau.rows(); ++i) vertex[tableau.row_labels[i] + 1] = tableau.at(i, 0);
    vertices.append_row(vertex);
  }
  return {as_column(members), std::move(vertices)};
}

const Submodule faces("faces", [](nb::module_& module) {
  nb::class_<Lists>(module, "Lists")
      .def("transposed", &Lists::transposed, ReleaseGil())
      .def("arrays", [](const Lists& lists) {
        return std::pair(as_column(lists.starts), as_column(lists.items));
      });
  nb::class_<BasisWalk>(module, "BasisWalk").def("next_bases", &next_bases, ReleaseGil());
  module.def("feasible_bases", &BasisWalk::over_feasible_bases, ReleaseGil());
  module.def(
      "triangulate",
      [](PackedView rows, Control& control) {
        BasisWalk walk = BasisWalk::over_simplices(rows, control);
        return next_bases(walk, SIZE_MAX, -1, control).first;
      },
      ReleaseGil());
  module.def("zero_products", &zero_products, ReleaseGil());
  module.def("maximal_lists", &maximal_lists, ReleaseGil());
  module.def("adjacency", &adjacency, ReleaseGil());
  module.def(
      "count_faces",
      [](const Lists& by_facet, const std::vector<int>& excluded, int depth, Control& control) {
        return count_faces(by_facet, excluded, depth, control);
      },
      ReleaseGil());
  module.def("measure_polytope", &measure_polytope, ReleaseGil());
});

}  // namespace
}  // namespace extremal

#include <cmath>

#include "arithmetic/decimal.hpp"
#include "arithmetic/floats.hpp"
#include "arithmetic/linear_algebra.hpp"
#include "arithmetic/rational_rows.hpp"
#include "bindings/bindings.hpp"

namespace extremal {
namespace {

using FloatOutput = nb::ndarray<double, nb::ndim<2>, nb::c_contig, nb::device::cpu>;

// Plain ints and finite floats are read here; `convert(value, i, j)` makes a Fraction of the rest.
Packed pack_rational(nb::iterable rows, int columns, nb::callable convert) {
  Packed result(0, columns + 1);
  std::vector<Integer> row(columns + 1), denominators(columns);
  const nb::str numerator("numerator"), denominator("denominator");
  for (nb::handle values : rows) {
    int j = 0;
    for (nb::handle value : values) {
      if (j == columns) throw nb::value_error("a row is too long");
      denominators[j] = 1;
      if (PyFloat_Check(value.ptr()) && std::isfinite(PyFloat_AsDouble(value.ptr()))) {
        meant_fraction(PyFloat_AsDouble(value.ptr()), row[j + 1], denominators[j]);
      } else if (!integer_from_python(value, row[j + 1])) {
        const nb::object fraction = convert(value, result.rows(), j);
        row[j + 1] = nb::cast<Integer>(fraction.attr(numerator));
        denominators[j] = nb::cast<Integer>(fraction.attr(denominator));
      }
      ++j;
    }
    if (j < columns) throw nb::value_error("a row is too short");
    clear_denominators(row, denominators);
    result.append_row(row);
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
  }
  return result;
}

nb::list unpack(PackedView matrix) {
  nb::list rows;
  Integer value;
  for (size_t i = 0; i < matrix.rows; ++i) {
    nb::list row;
    for (int j = 0; j < matrix.columns; ++j) {
      load(value, matrix.entry(i, j), matrix.width);
      row.append(value);
    }
    rows.append(row);
  }
  return rows;
}

// One piece of text for each thread.
nb::list format(PackedView matrix, std::string prefix, std::string separator, std::string suffix,
                bool rational, Control& control) {
  const RowStyle style{prefix, separator, suffix, rational};
  std::vector<Buffer<char>> pieces(std::min<size_t>(control.threads(), matrix.rows / 64 + 1));
  {
    nb::gil_scoped_release released;
    control.parallel_for(pieces.size(), [&](size_t k, int) {
      const size_t rows = matrix.rows, count = pieces.size();
      pieces[k] = format_rows(matrix.slice(rows * k / count, rows * (k + 1) / count), style);
    });
  }
  nb::list result;
  for (const auto& piece : pieces) result.append(nb::bytes(piece.data(), piece.size()));
  return result;
}

template <class Float>
void define_float_reader(nb::module_& module) {
  using Array = nb::ndarray<const Float, nb::ndim<2>, nb::c_contig, nb::device::cpu>;
  module.def(
      "meant_rows",
      [](const Array& values) {
        return meant_rows(values.data(), values.shape(0), static_cast<int>(values.shape(1)));
      },
      nb::arg("values").noconvert(), ReleaseGil());
}

const Submodule arithmetic("arithmetic", [](nb::module_& module) {
  module.def("pack_rational", &pack_rational);
  module.def("unpack", &unpack);
  module.def("format_rows", &format);
  define_float_reader<double>(module);
  define_float_reader<float>(module);
  module.def("meant_fraction", [](double value, bool single) {
    std::pair<Integer, Integer> fraction;
    if (single) {
      meant_fraction(static_cast<float>(value), fraction.first, fraction.second);
    } else {
      meant_fraction(value, fraction.first, fraction.second);
    }
    return fraction;
  });
  module.def(
      "round_rows", [](PackedView rows, const FloatOutput& out) { round_rows(rows, out.data()); },
      ReleaseGil());
  module.def(
      "unit_rows", [](PackedView rows, const FloatOutput& out) { unit_rows(rows, out.data()); },
      ReleaseGil());
  module.def("join_rational", &join_rational, ReleaseGil());
  module.def("multiply_transposed", &multiply_transposed, ReleaseGil());
  module.def("primitive_rows", &primitive_rows, ReleaseGil());
  module.def("sorted_distinct_rows", &sorted_distinct_rows, ReleaseGil());
  module.def("null_space", &null_space, ReleaseGil());
  module.def(
      "independent_rows",
      [](PackedView matrix, Control& control) { return eliminate(matrix, control).basis; },
      ReleaseGil());
});

}  // namespace
}  // namespace extremal

// What every binding file shares: conversions between Python and the core's types, and a way to
// add a submodule to `extremal._core`.
//
//   int                                   <->  Integer
//   int64 array (rows, columns, width)    <->  PackedView (in, no copy), Packed (out, no copy)
//   float64 array                         <->  FloatMatrix, FloatVector (in)
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "arithmetic/packed.hpp"
#include "run/control.hpp"

namespace nb = nanobind;

namespace extremal {

// Put this after a function in `def` to run it without the GIL.
using ReleaseGil = nb::call_guard<nb::gil_scoped_release>;

using PackedArray = nb::ndarray<const int64_t, nb::ndim<3>, nb::c_contig, nb::device::cpu>;
using FloatMatrix = nb::ndarray<const double, nb::ndim<2>, nb::c_contig, nb::device::cpu>;
using FloatVector = nb::ndarray<const double, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

// Define one at namespace scope; its types go in src/extremal/_core/<name>.pyi.
struct Submodule {
  Submodule(const char* name, void (*define)(nb::module_&));
};

bool integer_from_python(nb::handle source, Integer& out) noexcept;
nb::handle integer_to_python(const Integer& value) noexcept;
nb::handle packed_to_python(Packed&& matrix) noexcept;

}  // namespace extremal

namespace nanobind::detail {

template <>
struct type_caster<extremal::Integer> {
  NB_TYPE_CASTER(extremal::Integer, const_name("int"))
  bool from_python(handle source, uint32_t, cleanup_list*) noexcept {
    return extremal::integer_from_python(source, value);
  }
  static handle from_cpp(const extremal::Integer& value, rv_policy, cleanup_list*) noexcept {
    return extremal::integer_to_python(value);
  }
};

template <>
struct type_caster<extremal::PackedView> {
  NB_TYPE_CASTER(extremal::PackedView, const_name("Packed"))
  bool from_python(handle source, uint32_t flags, cleanup_list* cleanup) noexcept {
    if (!array.from_python(source, flags, cleanup) || array.value.shape(2) == 0) return false;
    value = {reinterpret_cast<const extremal::Word*>(array.value.data()), array.value.shape(0),
             static_cast<int>(array.value.shape(1)), static_cast<int>(array.value.shape(2))};
    return true;
  }
  make_caster<extremal::PackedArray> array;
};

template <>
struct type_caster<extremal::Packed> {
  NB_TYPE_CASTER(extremal::Packed, const_name("Packed"))
  static handle from_cpp(extremal::Packed value, rv_policy, cleanup_list*) noexcept {
    return extremal::packed_to_python(std::move(value));
  }
};

}  // namespace nanobind::detail

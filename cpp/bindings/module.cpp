#include "bindings/bindings.hpp"

namespace extremal {
namespace {

std::vector<std::pair<const char*, void (*)(nb::module_&)>>& submodules() {
  static std::vector<std::pair<const char*, void (*)(nb::module_&)>> registered;
  return registered;
}

void bind_control(nb::module_& module) {
  nb::exception<TimeUp>(module, "TimeUp");
  nb::class_<Control>(module, "Control")
      .def(
          "__init__",
          [](Control* self, int threads, double seconds, nb::object report) {
            new (self) Control(threads, seconds, [self, report] {
              nb::gil_scoped_acquire gil;
              if (PyErr_CheckSignals() != 0) throw nb::python_error();
              if (report.is_none()) return;
              report(self->fraction_done.load(), self->found.load(), self->gap.load());
            });
          },
          nb::arg("threads"), nb::arg("seconds"), nb::arg("report").none())
      .def("poll", &Control::poll)
      .def("set_progress", [](Control& self, double fraction_done, uint64_t found, double gap) {
        self.fraction_done = fraction_done;
        self.found = found;
        self.gap = gap;
      });
}

}  // namespace

Submodule::Submodule(const char* name, void (*define)(nb::module_&)) {
  submodules().emplace_back(name, define);
}

// Large values cross as hexadecimal, which takes linear time and has no limit on digits.
bool integer_from_python(nb::handle source, Integer& out) noexcept {
  if (!PyLong_Check(source.ptr())) return false;
  int overflow;
  out = PyLong_AsLongAndOverflow(source.ptr(), &overflow);
  if (!overflow) return true;
  const nb::object text = nb::steal(PyNumber_ToBase(source.ptr(), 16));
  if (!text.is_valid()) return PyErr_Clear(), false;
  return mpz_set_str(out.mpz(), PyUnicode_AsUTF8(text.ptr()), 0) == 0;
}

nb::handle integer_to_python(const Integer& value) noexcept {
  if (mpz_fits_slong_p(value.mpz())) return PyLong_FromLong(mpz_get_si(value.mpz()));
  std::string text(mpz_sizeinbase(value.mpz(), 16) + 2, '\0');
  return PyLong_FromString(mpz_get_str(text.data(), 16, value.mpz()), nullptr, 16);
}

nb::handle packed_to_python(Packed&& matrix) noexcept {
  try {
    if (matrix.rows() == 0 || matrix.columns() == 0)
      matrix = Packed(matrix.rows(), matrix.columns());
    auto* owned = new Packed(std::move(matrix));
    nb::capsule owner(owned, [](void* pointer) noexcept { delete static_cast<Packed*>(pointer); });
    const size_t columns = owned->columns(), width = owned->width();
    return nb::ndarray<nb::numpy, const int64_t, nb::ndim<3>>(
               reinterpret_cast<const int64_t*>(owned->row(0)), {owned->rows(), columns, width},
               owner)
        .cast()
        .release();
  } catch (const std::exception&) {
    return PyErr_NoMemory();
  }
}

}  // namespace extremal

NB_MODULE(_core, module) {
  nb::set_leak_warnings(false);
  extremal::bind_control(module);
  for (const auto& [name, define] : extremal::submodules()) {
    nb::module_ submodule = module.def_submodule(name);
    define(submodule);
  }
}

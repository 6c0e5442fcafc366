// Matrices as decimal text.
#pragma once

#include <string>

#include "arithmetic/packed.hpp"

namespace extremal {

// Each row is written as prefix, entries with separators between them, suffix.
struct RowStyle {
  std::string prefix, separator, suffix;
  // Rows are (denominator, numerators...), and their entries are written in lowest terms.
  bool rational = false;
};

Buffer<char> format_rows(PackedView matrix, const RowStyle& style);

}  // namespace extremal

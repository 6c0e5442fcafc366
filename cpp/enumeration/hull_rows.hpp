// The input of Quickhull: every row roughly, and exactly those that it asks for.
#pragma once

#include <cmath>
#include <vector>

#include "arithmetic/floats.hpp"
#include "arithmetic/rows.hpp"

namespace extremal {

// A rough row is a positive multiple of the exact one. Its entries are at most 2^100, and off by
// a relative 2^-49 or an absolute 2^-790 at most.
class HullRows {
 public:
  explicit HullRows(PackedView rows)
      : count_(rows.rows),
        columns_(rows.columns),
        bits_(rows.bits()),
        exact_(rows, width_for(bits_)) {
    rough_.resize(count_ * columns_);
    for (size_t i = 0; i < count_; ++i) {
      double* rough = &rough_[i * columns_];
      const Word* row = exact_.row(i);
      approximate_row(rough, row, columns_, width(), row_bits(row, columns_, width()));
      // Points, and inequalities around the origin, are then at their true distances.
      const double scale = rough[0] > 0x1p-100 ? 1 / rough[0] : 1;
      for (int j = 0; j < columns_; ++j) rough[j] *= scale;
    }
  }

  // Rows (1, x) of floats at most 2^100, which must outlive this. Most points of a large cloud
  // are never needed exactly. The first `exact_count` are read at once.
  HullRows(const double* points, size_t count, int columns, size_t exact_count)
      : count_(count),
        columns_(columns),
        exact_(0, columns),
        points_(points),
        slots_(count, kNone) {
    for (size_t i = 0; i < std::min(count, exact_count); ++i) need(i);
  }

  size_t count() const { return count_; }
  const double* rough(size_t i) const { return (points_ ? points_ : rough_.data()) + i * columns_; }

  // Call this before `exact(i)`. It may raise `bits()` and `width()`.
  void need(size_t i) {
    if (!points_ || slots_[i] != kNone) return;
    const Packed row = meant_rows(rough(i) + 1, 1, columns_ - 1);
    slots_[i] = exact_.rows();
    exact_.append(row);
    bits_ = std::max(bits_, row.view().bits());
  }
  const Word* exact(size_t i) const { return exact_.row(points_ ? slots_[i] : i); }
  PackedView exact_so_far() const { return exact_; }
  int bits() const { return bits_; }
  int width() const { return exact_.width(); }

 private:
  static constexpr uint32_t kNone = UINT32_MAX;

  size_t count_;
  int columns_, bits_ = 0;
  Packed exact_;
  Buffer<double> rough_;
  const double* points_ = nullptr;
  std::vector<uint32_t> slots_;
};

}  // namespace extremal

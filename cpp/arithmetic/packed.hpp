// Integer matrices in one block of memory: the layout that the engines and NumPy share.
#pragma once

#include <vector>

#include "arithmetic/buffer.hpp"
#include "arithmetic/words.hpp"

namespace extremal {

// Row-major; every entry has the same number of words.
struct PackedView {
  const Word* data = nullptr;
  size_t rows = 0;
  int columns = 0;
  int width = 1;

  size_t stride() const { return static_cast<size_t>(columns) * width; }
  const Word* row(size_t i) const { return data + i * stride(); }
  const Word* entry(size_t i, int j) const { return row(i) + static_cast<size_t>(j) * width; }
  int sign(size_t i, int j) const { return sign_of(entry(i, j), width); }
  Integer at(size_t i, int j) const;
  PackedView slice(size_t begin, size_t end) const {
    return {row(begin), end - begin, columns, width};
  }
  // A b such that no entry's magnitude is above 2^b.
  int bits() const;
};

// Owns its rows, and widens itself when a value does not fit.
class Packed {
 public:
  Packed() = default;
  // Filled with zeros.
  Packed(size_t rows, int columns, int width = 1);
  explicit Packed(PackedView source) { assign(source, source.width); }
  Packed(PackedView source, int width) { assign(source, width); }

  size_t rows() const { return rows_; }
  int columns() const { return columns_; }
  int width() const { return width_; }
  size_t stride() const { return static_cast<size_t>(columns_) * width_; }

  PackedView view() const { return {words_.data(), rows_, columns_, width_}; }
  operator PackedView() const { return view(); }

  Word* row(size_t i) { return words_.data() + i * stride(); }
  const Word* row(size_t i) const { return words_.data() + i * stride(); }
  Word* entry(size_t i, int j) { return row(i) + static_cast<size_t>(j) * width_; }
  const Word* entry(size_t i, int j) const { return row(i) + static_cast<size_t>(j) * width_; }
  int sign(size_t i, int j) const { return sign_of(entry(i, j), width_); }
  Integer at(size_t i, int j) const { return view().at(i, j); }

  void set(size_t i, int j, const Integer& value);
  // Copies a row of `width`-word entries, whose magnitudes are at most 2^bits.
  void set_row(size_t i, const Word* source, int width, int bits);
  void append_row(const Word* source, int width, int bits);
  void append_row(const std::vector<Integer>& values);
  void append(PackedView source);

  // These leave new entries undefined.
  void resize_rows(size_t rows);
  void reshape(size_t rows, int columns, int width);

  void assign(PackedView source, int width);
  // The new width must hold every value. Pointers into the matrix go stale.
  void set_width(int width);
  void widen_to(int width) {
    if (width > width_) set_width(width);
  }
  // Takes the least width that holds the values, and frees spare memory.
  void shrink();

 private:
  Buffer<Word> words_;
  size_t rows_ = 0;
  int columns_ = 0;
  int width_ = 1;
};

Packed transposed(PackedView matrix);

template <class Indices>
Packed selected_rows(PackedView matrix, const Indices& indices) {
  Packed result;
  result.reshape(indices.size(), matrix.columns, matrix.width);
  for (size_t i = 0; i < indices.size(); ++i) {
    if (i + 8 < indices.size()) prefetch(matrix.row(indices[i + 8]), 8 * matrix.stride());
    std::copy_n(matrix.row(indices[i]), matrix.stride(), result.row(i));
  }
  return result;
}

}  // namespace extremal

#include "arithmetic/packed.hpp"

#include "arithmetic/rows.hpp"

namespace extremal {

Integer PackedView::at(size_t i, int j) const {
  Integer value;
  load(value, entry(i, j), width);
  return value;
}

int PackedView::bits() const { return row_bits(data, rows * columns, width); }

Packed::Packed(size_t rows, int columns, int width) {
  reshape(rows, columns, width);
  std::fill_n(words_.data(), words_.size(), 0);
}

void Packed::set(size_t i, int j, const Integer& value) {
  widen_to(width_for(value.bits()));
  store(entry(i, j), width_, value);
}

void Packed::set_row(size_t i, const Word* source, int width, int bits) {
  widen_to(width_for(bits));
  resize_row(row(i), width_, source, width, columns_);
}

void Packed::append_row(const Word* source, int width, int bits) {
  widen_to(width_for(bits));
  resize_rows(rows_ + 1);
  resize_row(row(rows_ - 1), width_, source, width, columns_);
}

void Packed::append_row(const std::vector<Integer>& values) {
  for (const Integer& value : values) widen_to(width_for(value.bits()));
  resize_rows(rows_ + 1);
  for (int j = 0; j < columns_; ++j) store(entry(rows_ - 1, j), width_, values[j]);
}

void Packed::append(PackedView source) {
  if (source.rows == 0) return;
  if (source.width > width_) widen_to(width_for(source.bits()));
  const size_t first = rows_;
  resize_rows(rows_ + source.rows);
  resize_row(row(first), width_, source.data, source.width, source.rows * columns_);
}

void Packed::resize_rows(size_t rows) { reshape(rows, columns_, width_); }

void Packed::reshape(size_t rows, int columns, int width) {
  words_.resize(rows * columns * width);
  rows_ = rows;
  columns_ = columns;
  width_ = width;
}

void Packed::assign(PackedView source, int width) {
  reshape(source.rows, source.columns, width);
  resize_row(words_.data(), width, source.data, source.width, rows_ * columns_);
}

void Packed::set_width(int width) {
  const size_t count = rows_ * columns_;
  const int old = width_;
  if (width < old) {
    Word* words = words_.data();
    for (size_t i = 0; i < count; ++i) resize(words + i * width, width, words + i * old, old);
  }
  reshape(rows_, columns_, width);
  if (width <= old) return;
  Word* words = words_.data();
  for (size_t i = count; i-- > 0;) {
    const Word fill = sign_fill(words[i * old + old - 1]);
    for (int k = width; k-- > 0;) words[i * width + k] = k < old ? words[i * old + k] : fill;
  }
}

void Packed::shrink() {
  if (width_ > 1) set_width(std::min(width_, width_for(view().bits())));
  words_.shrink_to_fit();
}

Packed transposed(PackedView matrix) {
  Packed result;
  result.reshape(matrix.columns, static_cast<int>(matrix.rows), matrix.width);
  for (size_t i = 0; i < matrix.rows; ++i) {
    for (int j = 0; j < matrix.columns; ++j) {
      resize(result.entry(j, static_cast<int>(i)), matrix.width, matrix.entry(i, j), matrix.width);
    }
  }
  return result;
}

}  // namespace extremal

// The step that every incremental method shares: the ray where an edge meets a hyperplane.
#pragma once

#include <stdexcept>
#include <vector>

#include "arithmetic/rows.hpp"

namespace extremal {

// Thrown by an incremental method that would pass its allowance of memory.
struct OutOfRoom : std::runtime_error {
  OutOfRoom() : std::runtime_error("the memory limit was reached") {}
};

// A ray with a bound on its bits, and its value on the hyperplane.
struct ValuedRay {
  const Word* coordinates;
  int bits;
  const Word* value;
};

class RayCombiner {
 public:
  // Finds the primitive multiple of value(inside) * outside - value(outside) * inside.
  void combine_primitive(ValuedRay inside, ValuedRay outside, int count, int width) {
    factors_.resize(2 * width);
    Word *const a = factors_.data(), *const b = a + width;
    resize(a, width, inside.value, width);
    resize(b, width, outside.value, width);
    // A gcd of two numbers now may save a wider product, and a gcd of wider numbers, later.
    if (width > 1) make_primitive(a, 2, width);
    const int bits = std::max(bits_of(a, width) + outside.bits, bits_of(b, width) + inside.bits);
    width_ = width_for(bits + 1);
    one_.set_one(width_);
    const size_t size = static_cast<size_t>(count) * width_;
    words_.resize(2 * size + 2 * width_);
    Word *const x = words_.data(), *const y = x + size, *const factors = y + size;
    if (width_ == width) {
      combine(x, a, outside.coordinates, b, inside.coordinates, count, one_);
    } else {
      resize_row(x, width_, outside.coordinates, width, count);
      resize_row(y, width_, inside.coordinates, width, count);
      resize_row(factors, width_, a, width, 2);
      combine(x, factors, x, factors + width_, y, count, one_);
    }
    bits_ = make_primitive(x, count, width_);
  }

  const Word* result() const { return words_.data(); }
  int width() const { return width_; }
  int bits() const { return bits_; }

 private:
  std::vector<Word> factors_, words_;
  ExactDivisor one_;
  int width_ = 1, bits_ = 0;
};

}  // namespace extremal

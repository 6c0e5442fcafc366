#include "arithmetic/rows.hpp"

#include <cmath>

#include "arithmetic/fixed.hpp"

namespace extremal {
namespace {

// Reused, so that the GMP paths do not allocate.
struct Scratch {
  Integer a, b, x, y, sum;
};
Scratch& scratch() {
  thread_local Scratch instance;
  return instance;
}

// Gathers the bits of many entries by or-ing them together.
template <int K>
struct BitCounter {
  void add(const Word* x) {
    const Word fill = sign_fill(x[K - 1]);
    for (int k = 0; k < K; ++k) any[k] |= x[k] ^ fill;
  }
  int bits() const { return bits_of(any, K); }
  Word any[K] = {};
};

// One copy for each width keeps the wide kernels small, and quick to compile.
template <int K>
[[gnu::noinline]] void add_wide_product(Word* sum, const Word* x, const Word* y) {
  fixed::add_product<K>(sum, x, y);
}

template <int K>
inline void add_product(Word* sum, const Word* x, const Word* y) {
  if constexpr (K <= 3) {
    fixed::add_product<K>(sum, x, y);
  } else {
    add_wide_product<K>(sum, x, y);
  }
}

// Newton's iteration doubles the number of right bits.
template <int K>
void invert_odd(Word* inverse, const Word* odd) {
  if constexpr (K == 1) {
    inverse[0] = (3 * odd[0]) ^ 2;
    for (int step = 0; step < 4; ++step) inverse[0] *= 2 - odd[0] * inverse[0];
  } else {
    Word half[K] = {}, negated[K], correction[K] = {2};
    invert_odd<(K + 1) / 2>(half, odd);
    negate(negated, odd, K);
    add_product<K>(correction, negated, half);
    std::fill_n(inverse, K, 0);
    add_product<K>(inverse, half, correction);
  }
}

inline void fill_sign(Word* x, int from, int width) {
  // Reading the word before keeps the compiler from calling memset.
  for (int k = from; k < width; ++k) x[k] = sign_fill(x[k - 1]);
}

template <int K>
int combine_fixed(Word* out, const Word* a, const Word* x, const Word* b, const Word* y,
                  size_t count, const ExactDivisor& divisor) {
  Word x_factor[K] = {}, y_factor[K] = {};
  add_product<K>(x_factor, a, divisor.odd_inverse);
  add_product<K>(y_factor, b, divisor.odd_inverse);
  negate(y_factor, y_factor, K);
  const int shift = divisor.shift, width = divisor.width;
  BitCounter<K> counter;
  for (size_t i = 0; i < count * width; i += width) {
    Word sum[K] = {};
    if (K > 3 && is_zero(y + i, K)) {
      add_product<K>(sum, x_factor, x + i);
    } else {
      fixed::two_products<K>(sum, x_factor, x + i, y_factor, y + i);
    }
    fixed::shift_right<K>(out + i, sum, shift);
    counter.add(out + i);
    if (width > K) fill_sign(out + i, K, width);
  }
  return counter.bits();
}

int combine_large(Word* out, const Word* a, const Word* x, const Word* b, const Word* y,
                  size_t count, const ExactDivisor& divisor) {
  const int width = divisor.width;
  Scratch& s = scratch();
  load(s.a, a, width);
  load(s.b, b, width);
  int bits = 0;
  for (size_t i = 0; i < count * width; i += width) {
    load(s.x, x + i, width);
    load(s.y, y + i, width);
    mpz_mul(s.sum.mpz(), s.a.mpz(), s.x.mpz());
    s.sum.subtract_product(s.b, s.y);
    s.sum.divide_exactly(divisor.large);
    store(out + i, width, s.sum);
    bits = std::max(bits, s.sum.bits());
  }
  return bits;
}

const Integer& large_dot(const Word* x, int width, const Word* y, int y_width, int count) {
  Scratch& s = scratch();
  s.sum = 0;
  for (int i = 0; i < count; ++i, x += width, y += y_width) {
    if (is_zero(y, y_width)) continue;
    load(s.x, x, width);
    load(s.y, y, y_width);
    s.sum.add_product(s.x, s.y);
  }
  return s.sum;
}

int make_words_primitive(Word* row, int count) {
  Word common = 0;
  for (int i = 0; i < count && common != 1; ++i) {
    common = gcd_of_words(common, (row[i] ^ sign_fill(row[i])) - sign_fill(row[i]));
  }
  if (common > 1) {
    const int shift = std::countr_zero(common);
    const Word odd = common >> shift;
    Word inverse;
    invert_odd<1>(&inverse, &odd);
    for (int i = 0; i < count; ++i) {
      row[i] = static_cast<Word>(static_cast<int64_t>(row[i]) >> shift) * inverse;
    }
  }
  return row_bits(row, count, 1);
}

}  // namespace

int row_bits(const Word* row, size_t count, int width) {
  return fixed::with_width(width, [&](auto K) {
    if constexpr (K == 0 || K > 4) {
      int bits = 0;
      for (size_t i = 0; i < count; ++i) bits = std::max(bits, bits_of(row + i * width, width));
      return bits;
    } else {
      BitCounter<K> counter;
      for (size_t i = 0; i < count; ++i) counter.add(row + i * K);
      return counter.bits();
    }
  });
}

void resize_row(Word* out, int out_width, const Word* row, int width, size_t count) {
  const auto copy = [&](auto to, auto from) {
    for (size_t i = 0; i < count; ++i) resize(out + i * to, to, row + i * from, from);
  };
  if (out_width == width) {
    std::copy_n(row, count * width, out);
  } else if (out_width > 3 || width > 3) {
    copy(out_width, width);
  } else {
    // Constant widths let the common short cases unroll.
    using One = std::integral_constant<int, 1>;
    using Two = std::integral_constant<int, 2>;
    using Three = std::integral_constant<int, 3>;
    if (width == 1) return out_width == 2 ? copy(Two(), One()) : copy(Three(), One());
    if (width == 2) return out_width == 1 ? copy(One(), Two()) : copy(Three(), Two());
    return out_width == 1 ? copy(One(), Three()) : copy(Two(), Three());
  }
}

void negate_row(Word* out, const Word* row, size_t count, int width) {
  if (width == 1) {
    for (size_t i = 0; i < count; ++i) out[i] = -row[i];
  } else {
    for (size_t i = 0; i < count * width; i += width) negate(out + i, row + i, width);
  }
}

void approximate_row(double* out, const Word* row, int count, int width, int bits) {
  if (width == 1) {
    const double scale = power_of_two(-bits);
    for (int i = 0; i < count; ++i) out[i] = static_cast<int64_t>(row[i]) * scale;
  } else {
    for (int i = 0; i < count; ++i, row += width) out[i] = approximate(row, width, bits);
  }
}

void dot(Word* out, const Word* x, int width, const Word* y, int y_width, int count) {
  fixed::with_width(width, [&](auto K) {
    if constexpr (K == 0) {
      store(out, width, large_dot(x, width, y, y_width, count));
    } else if constexpr (K == 1) {
      Word sum = 0;
      for (int i = 0; i < count; ++i) sum += x[i] * y[i];
      out[0] = sum;
    } else {
      Word sum[K] = {};
      if (y_width <= 2) {
        for (int i = 0; i < count; ++i, x += K, y += y_width) {
          fixed::add_multiple<K>(sum, x, y[0]);
          // The low word was taken as signed, which the high word makes up for.
          const Word high = y_width == 2 ? y[1] - sign_fill(y[0]) : 0;
          if (high) fixed::add_multiple<K - 1>(sum + 1, x, high);
        }
      } else {
        for (int i = 0; i < count; ++i) {
          Word widened[K];
          resize(widened, K, y + i * y_width, y_width);
          add_product<K>(sum, widened, x + i * K);
        }
      }
      std::copy_n(sum, K(), out);
    }
  });
}

void dot_each(Word* out, const Word* x, size_t rows, int width, const Word* y, int y_width,
              int count) {
  if (width > 1) {
    const size_t stride = static_cast<size_t>(count) * width;
    for (size_t i = 0; i < rows; ++i)
      dot(out + i * width, x + i * stride, width, y, y_width, count);
    return;
  }
  // Column by column, to skip the zeros of y, in blocks that stay in the cache.
  for (size_t begin = 0; begin < rows; begin += 64) {
    const size_t end = std::min(rows, begin + 64);
    std::fill(out + begin, out + end, 0);
    for (int j = 0; j < count; ++j) {
      const Word factor = y[j];
      if (factor == 0) continue;
      for (size_t i = begin; i < end; ++i) out[i] += x[i * count + j] * factor;
    }
  }
}

int dot_sign(const Word* x, int width, const Word* y, int y_width, int count) {
  if (y_width > width) return dot_sign(y, y_width, x, width, count);
  if (width <= kMaxFixedWidth) {
    const int bits = dot_bits(row_bits(x, count, width), row_bits(y, count, y_width), count);
    if (width_for(bits) <= width) {
      Word value[kMaxFixedWidth];
      dot(value, x, width, y, y_width, count);
      return sign_of(value, width);
    }
  }
  return large_dot(x, width, y, y_width, count).sign();
}

int wide_cross_sign(const Word* a, const Word* b, const Word* c, const Word* d, int width) {
  const int left = sign_of(a, width) * sign_of(b, width);
  const int right = sign_of(c, width) * sign_of(d, width);
  if (left != right || left == 0) return (left > right) - (left < right);
  if (width <= kMaxFixedWidth) {
    const int scale = 32 * width;  // keeps both products in range
    const double ab = approximate(a, width, scale) * approximate(b, width, scale);
    const double cd = approximate(c, width, scale) * approximate(d, width, scale);
    if (std::abs(ab - cd) > 0x1p-46 * std::abs(ab)) return ab > cd ? 1 : -1;
  }
  Scratch& s = scratch();
  load(s.a, a, width);
  load(s.b, b, width);
  load(s.x, c, width);
  load(s.y, d, width);
  mpz_mul(s.sum.mpz(), s.a.mpz(), s.b.mpz());
  s.sum.subtract_product(s.x, s.y);
  return s.sum.sign();
}

void ExactDivisor::set(const Word* value, int new_width, int bits) {
  width = work_width = new_width;
  shift = trailing_zeros(value);
  if (width > kMaxFixedWidth) return load(large, value, width);
  work_width = std::min(width, width_for(std::max(bits, shift)));
  Word odd[kMaxFixedWidth];
  fixed::with_width(width, [&](auto K) {
    if constexpr (K > 0) fixed::shift_right<K>(odd, value, shift);
  });
  fixed::with_width(work_width, [&](auto K) {
    if constexpr (K > 0) invert_odd<K>(odd_inverse, odd);
  });
}

void ExactDivisor::set_one(int new_width) {
  width = work_width = new_width;
  shift = 0;
  std::fill_n(odd_inverse, kMaxFixedWidth, 0);
  odd_inverse[0] = 1;
  if (width > kMaxFixedWidth) large = 1;
}

int combine(Word* out, const Word* a, const Word* x, const Word* b, const Word* y, size_t count,
            const ExactDivisor& divisor) {
  return fixed::with_width(divisor.work_width, [&](auto K) {
    if constexpr (K == 0) {
      return combine_large(out, a, x, b, y, count, divisor);
    } else {
      return combine_fixed<K>(out, a, x, b, y, count, divisor);
    }
  });
}

int make_primitive(Word* row, int count, int width) {
  if (width == 1) return make_words_primitive(row, count);
  Scratch& s = scratch();
  Integer& common = s.sum;
  common = 0;
  for (int i = 0; i < count && common != 1; ++i) {
    load(s.x, row + static_cast<size_t>(i) * width, width);
    mpz_gcd(common.mpz(), common.mpz(), s.x.mpz());
  }
  if (common == 0 || common == 1) return row_bits(row, count, width);
  fixed::with_width(width, [&](auto K) {
    if constexpr (K == 0) {
      for (int i = 0; i < count; ++i) {
        Word* entry = row + static_cast<size_t>(i) * width;
        load(s.x, entry, width);
        s.x.divide_exactly(common);
        store(entry, width, s.x);
      }
    } else {
      Word value[K];
      store(value, K, common);
      ExactDivisor divisor;
      divisor.set(value, K);
      for (int i = 0; i < count; ++i) {
        Word quotient[K] = {};
        add_product<K>(quotient, divisor.odd_inverse, row + i * K);
        fixed::shift_right<K>(row + i * K, quotient, divisor.shift);
      }
    }
  });
  return row_bits(row, count, width);
}

}  // namespace extremal

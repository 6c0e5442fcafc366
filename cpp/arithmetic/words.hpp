// Single integers stored as `width` words in two's complement, least significant first.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>

#include "arithmetic/integer.hpp"

namespace extremal {

using Wide = unsigned __int128;
using SignedWide = __int128;

// Up to this many words arithmetic is unrolled; beyond it, GMP does the work.
inline constexpr int kMaxFixedWidth = 12;

// The width that holds every integer of magnitude at most 2^bits.
constexpr int width_for(int bits) { return (std::max(bits, 0) + 1) / 64 + 1; }

inline Word sign_fill(Word top) { return static_cast<Word>(static_cast<int64_t>(top) >> 63); }
inline bool is_negative(const Word* x, int width) { return x[width - 1] >> 63; }

inline bool is_zero(const Word* x, int width) {
  Word any = x[0];
  for (int k = 1; k < width; ++k) any |= x[k];
  return any == 0;
}

inline int sign_of(const Word* x, int width) {
  return is_negative(x, width) ? -1 : !is_zero(x, width);
}

// A b with |x| <= 2^b, which for x >= 0 is the usual bit length.
inline int bits_of(const Word* x, int width) {
  const Word fill = sign_fill(x[width - 1]);
  int k = width - 1;
  while (k > 0 && x[k] == fill) --k;
  return 64 * k + std::bit_width(x[k] ^ fill);
}

// For x != 0.
inline int trailing_zeros(const Word* x) {
  int k = 0;
  while (x[k] == 0) ++k;
  return 64 * k + std::countr_zero(x[k]);
}

inline int compare(const Word* x, const Word* y, int width) {
  int k = width - 1;
  if (x[k] != y[k]) return static_cast<int64_t>(x[k]) < static_cast<int64_t>(y[k]) ? -1 : 1;
  while (k-- > 0) {
    if (x[k] != y[k]) return x[k] < y[k] ? -1 : 1;
  }
  return 0;
}

inline void negate(Word* out, const Word* x, int width) {
  Word carry = 1;
  for (int k = 0; k < width; ++k) {
    out[k] = ~x[k] + carry;
    carry &= out[k] == 0;
  }
}

// Copies to another width, which must hold the value.
inline void resize(Word* out, int out_width, const Word* x, int width) {
  const Word fill = sign_fill(x[width - 1]);
  for (int k = 0; k < out_width; ++k) out[k] = k < width ? x[k] : fill;
}

// Writes |x| and returns its number of nonzero words, as GMP's low-level calls want it.
inline int magnitude(Word* out, const Word* x, int width) {
  if (is_negative(x, width)) {
    negate(out, x, width);
  } else {
    for (int k = 0; k < width; ++k) out[k] = x[k];
  }
  while (width > 0 && out[width - 1] == 0) --width;
  return width;
}

inline void load(Integer& out, const Word* x, int width) {
  const int size = magnitude(mpz_limbs_write(out.mpz(), width), x, width);
  mpz_limbs_finish(out.mpz(), is_negative(x, width) ? -size : size);
}

inline void store(Word* out, int width, const Integer& value) {
  for (int k = 0; k < width; ++k) out[k] = mpz_getlimbn(value.mpz(), k);
  if (value.sign() < 0) negate(out, out, width);
}

// 2^exponent, or 0 below the normal range and infinity above it.
inline double power_of_two(int exponent) {
  return std::bit_cast<double>(static_cast<uint64_t>(std::clamp(exponent + 1023, 0, 2047)) << 52);
}

// x / 2^scale with a relative error below 2^-50, or an absolute one below 2^-890.
inline double approximate(const Word* x, int width, int scale = 0) {
  int k = width - 1;
  while (k > 0 && x[k] == sign_fill(x[k - 1])) --k;
  const double top = static_cast<double>(static_cast<int64_t>(x[k]));
  if (k == 0) return top * power_of_two(-scale);
  const double next = static_cast<double>(static_cast<int64_t>(x[k - 1] >> 1));
  return (top * 0x1p63 + next) * power_of_two(64 * k - 63 - scale);
}

// For hashing: every bit of the result depends on every bit of the value.
inline Word scrambled(Word value) {
  value = (value ^ value >> 31) * 0x9e3779b97f4a7c15;
  value = (value ^ value >> 29) * 0xbf58476d1ce4e5b9;
  return value ^ value >> 32;
}

// Stein's binary algorithm, after one division for operands of unlike size.
inline Word gcd_of_words(Word a, Word b) {
  if (a < b) std::swap(a, b);
  if (b <= 1) return b ? 1 : a;
  a %= b;
  if (a == 0) return b;
  const int twos = std::countr_zero(a | b);
  a >>= std::countr_zero(a);
  b >>= std::countr_zero(b);
  while (a != b) {
    const int zeros = std::countr_zero(a - b);
    const Word difference = a > b ? a - b : b - a;
    b = std::min(a, b);
    a = difference >> zeros;
  }
  return a << twos;
}

}  // namespace extremal

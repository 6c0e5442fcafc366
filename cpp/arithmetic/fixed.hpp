// Arithmetic modulo 2^(64 K), unrolled. It is exact wherever a bound shows that the result fits,
// whatever overflows on the way.
#pragma once

#include <type_traits>
#include <utility>

#include "arithmetic/words.hpp"

namespace extremal::fixed {

// Three words that gather one column of a long multiplication (Comba's order).
struct Column {
  void add_product(Word x, Word y) {
    const Wide product = static_cast<Wide>(x) * y;
    add(static_cast<Word>(product), static_cast<Word>(product >> 64));
  }
  void add(Word x_low, Word x_high) {
#ifdef __x86_64__
    // Compilers do not keep a carry chain in the flags.
    asm("add %3, %0; adc %4, %1; adc $0, %2"
        : "+&r"(low), "+&r"(middle), "+r"(high)
        : "re"(x_low), "re"(x_high)
        : "cc");
#else
    x_high += __builtin_add_overflow(low, x_low, &low);  // a product's high word has room for it
    high += __builtin_add_overflow(middle, x_high, &middle);
#endif
  }
  // Returns the finished word, and moves on to the next column.
  Word next() { return std::exchange(low, std::exchange(middle, std::exchange(high, 0))); }

  Word low = 0, middle = 0, high = 0;
};

// sum += x * y
template <int K>
inline void add_product(Word* __restrict sum, const Word* x, const Word* y) {
  Column column;
#pragma GCC unroll 16
  for (int k = 0; k < K - 1; ++k) {
    column.add(sum[k], 0);
#pragma GCC unroll 16
    for (int i = 0; i <= k; ++i) column.add_product(x[i], y[k - i]);
    sum[k] = column.next();
  }
  Word top = sum[K - 1] + column.low;
#pragma GCC unroll 16
  for (int i = 0; i < K; ++i) top += x[i] * y[K - 1 - i];
  sum[K - 1] = top;
}

// sum = a * x + b * y
template <int K>
inline void two_products(Word* __restrict sum, const Word* a, const Word* x, const Word* b,
                         const Word* y) {
  // Two carry chains run side by side.
  Column left, right;
#pragma GCC unroll 16
  for (int k = 0; k < K - 1; ++k) {
#pragma GCC unroll 16
    for (int i = 0; i <= k; ++i) {
      left.add_product(a[i], x[k - i]);
      right.add_product(b[i], y[k - i]);
    }
    left.add(right.next(), 0);
    sum[k] = left.next();
  }
  Word top = left.low + right.low;
#pragma GCC unroll 16
  for (int i = 0; i < K; ++i) top += a[i] * x[K - 1 - i] + b[i] * y[K - 1 - i];
  sum[K - 1] = top;
}

// sum += x * factor, for a factor of one signed word
template <int K>
inline void add_multiple(Word* __restrict sum, const Word* x, Word factor) {
  // With s the sign mask, x * factor = (x ^ s) * |factor| + (s & |factor|).
  const Word mask = sign_fill(factor), size = (factor ^ mask) - mask;
  Word carry = size & mask;
#pragma GCC unroll 16
  for (int k = 0; k < K - 1; ++k) {
    const Wide product = static_cast<Wide>(x[k] ^ mask) * size;
    Column column{static_cast<Word>(product), static_cast<Word>(product >> 64)};
    column.add(sum[k], 0);
    column.add(carry, 0);
    sum[k] = column.low;
    carry = column.middle;
  }
  sum[K - 1] += (x[K - 1] ^ mask) * size + carry;
}

// out = x >> shift, keeping the sign
template <int K>
inline void shift_right(Word* out, const Word* x, int shift) {
  const int words = shift / 64, bits = shift % 64;
  const Word fill = sign_fill(x[K - 1]);
  const auto join = [bits](Word low, Word high) { return low >> bits | high << 1 << (63 - bits); };
  if constexpr (K == 1) {
    out[0] = static_cast<Word>(static_cast<int64_t>(x[0]) >> bits);
  } else if (words == 0) {
    for (int k = 0; k < K; ++k) out[k] = join(x[k], k + 1 < K ? x[k + 1] : fill);
  } else {
    for (int k = 0, from = words; k < K; ++k, ++from) {
      out[k] = join(from < K ? x[from] : fill, from + 1 < K ? x[from + 1] : fill);
    }
  }
}

// Calls `action` with the width as a constant; for widths past kMaxFixedWidth the constant is 0.
template <int K = 1, class Action>
[[gnu::always_inline]] inline auto with_width(int width, const Action& action) {
  if constexpr (K > kMaxFixedWidth) {
    return action(std::integral_constant<int, 0>());
  } else {
    if (width == K) return action(std::integral_constant<int, K>());
    return with_width<K + 1>(width, action);
  }
}

}  // namespace extremal::fixed

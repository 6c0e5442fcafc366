// Arithmetic modulo 2^(64 K), unrolled. It is exact wherever a bound shows that the result fits,
// whatever overflows on the way.
#pragma once

#include <type_traits>

#include "arithmetic/words.hpp"

namespace extremal::fixed {

// sum += x * y
template <int K>
inline void add_product(Word* __restrict sum, const Word* x, const Word* y) {
#pragma GCC unroll 16
  for (int i = 0; i < K; ++i) {
    Word carry = 0;
#pragma GCC unroll 16
    for (int j = 0; i + j < K - 1; ++j) {
      const Wide product = static_cast<Wide>(x[i]) * y[j];
      Word low = static_cast<Word>(product), high = static_cast<Word>(product >> 64);
      high += __builtin_add_overflow(low, sum[i + j], &low);
      high += __builtin_add_overflow(low, carry, &low);
      sum[i + j] = low;
      carry = high;
    }
    sum[K - 1] += x[i] * y[K - 1 - i] + carry;
  }
}

// sum += x * factor, for a factor of one signed word
template <int K>
inline void add_multiple(Word* __restrict sum, const Word* x, Word factor) {
  // With s the sign mask, x * factor = (x ^ s) * |factor| + (s & |factor|).
  const Word mask = sign_fill(factor), size = (factor ^ mask) - mask;
  Word carry = size & mask;
#pragma GCC unroll 16
  for (int k = 0; k < K; ++k) {
    const Wide product = static_cast<Wide>(x[k] ^ mask) * size;
    Word low = static_cast<Word>(product), high = static_cast<Word>(product >> 64);
    high += __builtin_add_overflow(low, sum[k], &low);
    high += __builtin_add_overflow(low, carry, &low);
    sum[k] = low;
    carry = high;
  }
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

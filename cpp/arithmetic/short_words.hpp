// AVX2 forms of the pivot's two inner loops, for one-word entries that fit in 32 bits.
#pragma once

#include "arithmetic/words.hpp"

namespace extremal::short_words {

inline constexpr int kMaxBits = 30;
inline constexpr int kMinCount = 8;

// Whether the functions below may be called on this processor.
bool enabled();
// For tests of the portable loops. The results are the same either way.
void enable(bool wanted);

// out = (x_factor * x + y_factor * y modulo 2^32) >> shift. Returns its bits.
int combine(Word* out, Word x_factor, const Word* x, Word y_factor, const Word* y, int count,
            int shift);

// Of the rows with slopes[i] < 0 and labels[i] >= 0, lists those whose constants[i] / -slopes[i]
// is least or nearly so, and returns how many there are. `rows` needs room for `count`.
int screen_ratios(int* rows, const Word* constants, const Word* slopes, const int* labels,
                  int count);

}  // namespace extremal::short_words

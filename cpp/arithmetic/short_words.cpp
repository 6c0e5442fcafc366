#include "arithmetic/short_words.hpp"

#include <atomic>
#include <cmath>
#include <cstdlib>

#ifdef __x86_64__
#include <immintrin.h>

namespace extremal::short_words {
namespace {

bool is_supported() {
  __builtin_cpu_init();
  return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi");
}
std::atomic<bool> is_enabled = is_supported();

[[gnu::target("avx2")]] inline __m256i load(const void* from) {
  return _mm256_loadu_si256(static_cast<const __m256i*>(from));
}

// The low halves of eight words.
[[gnu::target("avx2")]] inline __m256i load_short(const Word* from) {
  const __m256 mixed =
      _mm256_shuffle_ps(_mm256_castsi256_ps(load(from)), _mm256_castsi256_ps(load(from + 4)), 0x88);
  return _mm256_permute4x64_epi64(_mm256_castps_si256(mixed), 0xd8);
}

[[gnu::target("avx2")]] inline void store_short(Word* to, __m256i values) {
  auto* out = reinterpret_cast<__m256i*>(to);
  _mm256_storeu_si256(out, _mm256_cvtepi32_epi64(_mm256_castsi256_si128(values)));
  _mm256_storeu_si256(out + 1, _mm256_cvtepi32_epi64(_mm256_extracti128_si256(values, 1)));
}

[[gnu::target("avx2")]] inline __m256i combine_eight(__m256i a, const Word* x, __m256i b,
                                                     const Word* y, __m256i shift, __m256i& any) {
  const __m256i sum =
      _mm256_add_epi32(_mm256_mullo_epi32(a, load_short(x)), _mm256_mullo_epi32(b, load_short(y)));
  const __m256i result = _mm256_srav_epi32(sum, shift);
  any = _mm256_or_si256(any, _mm256_abs_epi32(result));
  return result;
}

// Infinite where the row does not block.
[[gnu::target("avx2")]] inline __m256 eight_ratios(const Word* constants, const Word* slopes,
                                                   const int* labels) {
  const __m256i slope = load_short(slopes);
  const __m256 blocks = _mm256_castsi256_ps(_mm256_andnot_si256(load(labels), slope));
  const __m256 ratio = _mm256_div_ps(_mm256_cvtepi32_ps(load_short(constants)),
                                     _mm256_cvtepi32_ps(_mm256_abs_epi32(slope)));
  return _mm256_blendv_ps(_mm256_set1_ps(INFINITY), ratio, blocks);
}

}  // namespace

bool enabled() { return is_enabled.load(std::memory_order_relaxed); }
void enable(bool wanted) { is_enabled = wanted && is_supported(); }

[[gnu::target("avx2")]] int combine(Word* out, Word x_factor, const Word* x, Word y_factor,
                                    const Word* y, int count, int shift) {
  const __m256i a = _mm256_set1_epi32(static_cast<int>(x_factor));
  const __m256i b = _mm256_set1_epi32(static_cast<int>(y_factor));
  const __m256i shifts = _mm256_set1_epi32(shift);
  __m256i any = _mm256_setzero_si256();
  // The last eight may overlap the others, so they are read before anything is written.
  const int tail = count - 8;
  const __m256i last = combine_eight(a, x + tail, b, y + tail, shifts, any);
  for (int i = 0; i < tail; i += 8)
    store_short(out + i, combine_eight(a, x + i, b, y + i, shifts, any));
  store_short(out + tail, last);
  __m128i half = _mm_or_si128(_mm256_castsi256_si128(any), _mm256_extracti128_si256(any, 1));
  half = _mm_or_si128(half, _mm_shuffle_epi32(half, 0x4e));
  return std::bit_width(
      static_cast<uint32_t>(_mm_cvtsi128_si32(half) | _mm_extract_epi32(half, 1)));
}

[[gnu::target("avx2")]] int screen_ratios(int* rows, const Word* constants, const Word* slopes,
                                          const int* labels, int count) {
  // The ratios wait in `rows`, whose list never overtakes them.
  __m256 least = _mm256_set1_ps(INFINITY);
  for (int next = 0; next < count; next += 8) {
    const int i = std::min(next, count - 8);
    const __m256 ratios = eight_ratios(constants + i, slopes + i, labels + i);
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(rows + i), _mm256_castps_si256(ratios));
    least = _mm256_min_ps(least, ratios);
  }
  least = _mm256_min_ps(least, _mm256_permute2f128_ps(least, least, 1));
  least = _mm256_min_ps(least, _mm256_shuffle_ps(least, least, 0x4e));
  const float minimum = _mm256_cvtss_f32(_mm256_min_ps(least, _mm256_shuffle_ps(least, least, 1)));
  if (minimum == INFINITY) return 0;
  // Each ratio has three roundings of 2^-24.
  const __m256 limit = _mm256_set1_ps(minimum + std::abs(minimum) * 0x1p-20f);
  int listed = 0;
  for (int first = 0; first < count; first += 64) {
    Word near = 0;
    for (int next = first; next < std::min(count, first + 64); next += 8) {
      const int i = std::min(next, count - 8);
      const __m256 is_near = _mm256_cmp_ps(_mm256_castsi256_ps(load(rows + i)), limit, _CMP_LE_OQ);
      near |= static_cast<Word>(_mm256_movemask_ps(is_near) >> (next - i)) << (next - first);
    }
    for (; near; near &= near - 1) rows[listed++] = first + std::countr_zero(near);
  }
  return listed;
}

}  // namespace extremal::short_words

#else

namespace extremal::short_words {

bool enabled() { return false; }
void enable(bool) {}
int combine(Word*, Word, const Word*, Word, const Word*, int, int) { std::abort(); }
int screen_ratios(int*, const Word*, const Word*, const int*, int) { std::abort(); }

}  // namespace extremal::short_words

#endif

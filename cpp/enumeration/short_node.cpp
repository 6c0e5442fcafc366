#include "enumeration/short_node.hpp"

#include <cstdlib>
#include <numeric>

#include "arithmetic/short_words.hpp"

#ifdef __x86_64__
#include <immintrin.h>
#define AVX2 __attribute__((target("avx2,bmi")))
#endif

namespace extremal {

ShortNode::ShortNode(const BasisGraph& graph)
    : graph_(&graph),
      degree_(graph.degree()),
      cost_row_(graph.cost_row()),
      height_((cost_row_ + 8) / 8 * 8) {}

#ifdef __x86_64__

namespace {

// Stands for 1/0. It makes any slope steeper than a whole constant could.
constexpr float kTightReciprocal = 0x1p40f, kTightSteepness = -0x1p35f;

AVX2 inline __m256i load_eight(const int32_t* from) {
  return _mm256_load_si256(reinterpret_cast<const __m256i*>(from));
}
AVX2 inline void store_eight(int32_t* to, __m256i values) {
  _mm256_store_si256(reinterpret_cast<__m256i*>(to), values);
}

AVX2 inline uint32_t greatest(__m256i values) {
  __m128i half = _mm_max_epu32(_mm256_castsi256_si128(values), _mm256_extracti128_si256(values, 1));
  half = _mm_max_epu32(half, _mm_shuffle_epi32(half, 0x4e));
  return _mm_cvtsi128_si32(_mm_max_epu32(half, _mm_shuffle_epi32(half, 1)));
}

AVX2 inline __m256 steepness(const int32_t* slopes, const int32_t* reciprocals) {
  return _mm256_mul_ps(_mm256_cvtepi32_ps(load_eight(slopes)),
                       _mm256_castsi256_ps(load_eight(reciprocals)));
}

AVX2 inline Word lanes_at(__m256 mask, int offset) {
  return static_cast<Word>(_mm256_movemask_ps(mask)) << offset;
}

inline uint32_t odd_inverse(uint32_t odd) {
  uint32_t inverse = (3 * odd) ^ 2;
  for (int step = 0; step < 3; ++step) inverse *= 2 - odd * inverse;
  return inverse;
}

}  // namespace

void ShortNode::load(const Tableau& tableau) {
  const Integer denominator = tableau.denominator();
  if (std::max(tableau.column_vectors().bits(), denominator.bits()) > short_words::kMaxBits) {
    throw TooLong();
  }
  std::vector<int> order(degree_ + 1);
  std::iota(order.begin(), order.end(), 0);
  const std::vector<int>& labels = tableau.column_labels;
  std::sort(order.begin(), order.end() - 1, [&](int a, int b) { return labels[a] < labels[b]; });
  entries_.assign((degree_ + 2) * height_ / 8, {});
  column_labels_.clear();
  bound_ = denominator_ = mpz_get_ui(denominator.mpz());
  for (int j = 0; j <= degree_; ++j) {
    column_labels_.push_back(labels[order[j]]);
    for (int i = 0; i <= cost_row_; ++i) {
      column(j)[i] = static_cast<int32_t>(*tableau.entry(i, order[j]));
      bound_ = std::max<uint32_t>(bound_, std::abs(column(j)[i]));
    }
  }
  row_labels_ = tableau.row_labels;
  rows_of_first_basis_.assign(degree_ + 2, -1);
  for (int i = 0; i < cost_row_; ++i) {
    rows_of_first_basis_[graph_->place_in_first_basis(row_labels_[i]) + 1] = i;
  }
  tight_rows_.resize(height_);
  limits_.resize(degree_);
  marks_.resize(degree_ * ((height_ + 63) / 64));
  children_.resize(degree_);
  slacks_.resize(degree_ + 1);
  scan_constants();
}

// The pivot's entry is negative, as it is along every edge.
AVX2 void ShortNode::pivot_from(const ShortNode& source, Pivot pivot) {
  if (entries_.empty()) *this = source;
  const int degree = degree_, height = height_, row = pivot.row;
  const int label = source.row_labels_[row];
  const int32_t* const y = source.column(pivot.column);
  const uint32_t size = -y[row];
  const int shift = std::countr_zero(source.denominator_);
  const uint32_t odd = source.denominator_ >> shift, inverse = odd_inverse(odd);
  const __m256i x_factor = _mm256_set1_epi32(size * inverse), shifts = _mm256_set1_epi32(shift);

  const int* const old_labels = source.column_labels_.data();
  int* const labels = column_labels_.data();
  int place = -(old_labels[pivot.column] < label);
  for (int j = 0; j < degree; ++j) place += old_labels[j] < label;

  __m256i most = _mm256_setzero_si256();
  int32_t* out = column(place);
  for (int i = 0; i < height; i += 8) {
    most = _mm256_max_epu32(most, _mm256_abs_epi32(load_eight(y + i)));
    store_eight(out + i, _mm256_sub_epi32(_mm256_setzero_si256(), load_eight(y + i)));
  }
  const Word most_in_column = greatest(most);
  out[row] = -static_cast<int32_t>(source.denominator_);
  labels[place] = label;

  uint32_t most_in_row = 0;
  const int32_t* const from = source.column(0);
  int32_t* const to = column(0);
  for (int k = 0; k < degree; ++k) {
    const int old = k + (k >= pivot.column), j = k + (k >= place);
    const int32_t* const x = from + old * height;
    const int32_t factor = x[row];
    const __m256i y_factor = _mm256_set1_epi32(factor * inverse);
    out = to + j * height;
    labels[j] = old_labels[old];
    for (int i = 0; i < height; i += 8) {
      const __m256i sum = _mm256_add_epi32(_mm256_mullo_epi32(x_factor, load_eight(x + i)),
                                           _mm256_mullo_epi32(y_factor, load_eight(y + i)));
      const __m256i result = _mm256_srav_epi32(sum, shifts);
      most = _mm256_max_epu32(most, _mm256_abs_epi32(result));
      store_eight(out + i, result);
    }
    out[row] = factor;
    most_in_row = std::max<uint32_t>(most_in_row, std::abs(factor));
  }
  // The sums wrapped around, which did no harm if their quotients by `odd` fit.
  if (Word{size} * source.bound_ + most_in_row * most_in_column >= Word{odd} << 30) throw TooLong();
  denominator_ = size;
  bound_ = std::max({greatest(most), most_in_row, source.denominator_});

  std::copy_n(source.row_labels_.data(), cost_row_, row_labels_.data());
  std::copy_n(source.rows_of_first_basis_.data(), degree + 2, rows_of_first_basis_.data());
  row_labels_[row] = old_labels[pivot.column];
  rows_of_first_basis_[graph_->place_in_first_basis(label) + 1] = -1;
  rows_of_first_basis_[graph_->place_in_first_basis(row_labels_[row]) + 1] = row;
  scan_constants();
}

AVX2 void ShortNode::scan_constants() {
  const int32_t* const constants = column(degree_);
  int32_t* const reciprocals = column(degree_ + 1);
  const int height = height_, rows = cost_row_;
  int count = 0;
  for (int first = 0; first < height; first += 64) {
    Word tight = 0;
    for (int i = first; i < std::min(height, first + 64); i += 8) {
      const __m256i is_slack = _mm256_cmpgt_epi32(_mm256_set1_epi32(rows - i),
                                                  _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7));
      const __m256 values = _mm256_cvtepi32_ps(load_eight(constants + i));
      const __m256 least = _mm256_set1_ps(1 / kTightReciprocal);
      const __m256 reciprocal = _mm256_div_ps(_mm256_set1_ps(1), _mm256_max_ps(values, least));
      store_eight(reciprocals + i, _mm256_and_si256(_mm256_castps_si256(reciprocal), is_slack));
      const __m256 is_zero = _mm256_cmp_ps(values, least, _CMP_LT_OQ);
      tight |= lanes_at(_mm256_and_ps(is_zero, _mm256_castsi256_ps(is_slack)), i - first);
    }
    for (; tight; tight &= tight - 1) tight_rows_[count++] = first + std::countr_zero(tight);
  }
  tight_count_ = count;
  child_count_ = -1;
}

// A row whose ratio is least is at least this steep. The polytope is bounded, so there is one.
// Each word of `marks` gets the greatest steepness of its 64 rows.
AVX2 inline float ShortNode::steepness_to_block(int j, Word* marks) const {
  const int32_t *const slopes = column(j), *const reciprocals = column(degree_ + 1);
  // Negative floats are the steeper, the greater they are as unsigned integers.
  uint32_t steepest = 0;
  for (int first = 0, height = height_; first < height; first += 64) {
    __m256i most = _mm256_setzero_si256();
    const auto add = [&](int i) AVX2 {
      most = _mm256_max_epu32(most, _mm256_castps_si256(steepness(slopes + i, reciprocals + i)));
    };
    if (first + 64 <= height) {
      for (int i = 0; i < 64; i += 8) add(first + i);
    } else {
      for (int i = first; i < height; i += 8) add(i);
    }
    steepest = std::max<uint32_t>(steepest, *marks++ = greatest(most));
  }
  // Each steepness has four roundings of 2^-24.
  return std::max(std::bit_cast<float>(steepest) * (1 - 0x1p-20f), kTightSteepness);
}

AVX2 inline void ShortNode::mark_steep_rows(int j, float limit, Word* marks) const {
  const int32_t *const slopes = column(j), *const reciprocals = column(degree_ + 1);
  const __m256 limits = _mm256_set1_ps(limit);
  for (int first = 0, height = height_; first < height; first += 64, ++marks) {
    if (std::exchange(*marks, 0) < std::bit_cast<uint32_t>(limit)) continue;
    auto* bytes = reinterpret_cast<unsigned char*>(marks);
    for (int i = first; i < std::min(height, first + 64); i += 8) {
      const __m256 values = steepness(slopes + i, reciprocals + i);
      *bytes++ = _mm256_movemask_ps(_mm256_cmp_ps(values, limits, _CMP_LE_OQ));
    }
  }
}

// The order of Tableau::ratio_test.
inline bool ShortNode::blocks_first(int row, int other, int j) const {
  const int64_t slope = column(j)[row], other_slope = column(j)[other];
  const auto minor = [&](int k) { return slope * column(k)[other] - other_slope * column(k)[row]; };
  if (const int64_t order = minor(degree_)) return order < 0;
  const int own_label = std::min(row_labels_[row], row_labels_[other]);
  for (int k = 0; k < degree_ && column_labels_[k] < own_label; ++k) {
    if (const int64_t order = minor(k)) return order > 0;
  }
  return row_labels_[row] > own_label;
}

inline int ShortNode::first_to_block(const Word* marks, int j) const {
  int row = Tableau::kNone;
  for (int first = 0; first < height_; first += 64) {
    for (Word rest = *marks++; rest; rest &= rest - 1) {
      const int other = first + std::countr_zero(rest);
      row = row == Tableau::kNone || blocks_first(other, row, j) ? other : row;
    }
  }
  return row;
}

inline bool ShortNode::leads_to_child(Pivot pivot) const {
  const int label = row_labels_[pivot.row];
  const int64_t slope = column(pivot.column)[pivot.row], cost = column(pivot.column)[cost_row_];
  int64_t lowers = 0;
  const int32_t* entries = column(0);
  for (int j = 0; j < degree_; ++j, entries += height_) {
    lowers |=
        (column_labels_[j] - label) & (cost * entries[pivot.row] - slope * entries[cost_row_]);
  }
  return lowers >= 0;
}

AVX2 void ShortNode::list_children() {
  Pivot* const pivots = children_.data();
  const int32_t* const costs = column(0) + cost_row_;
  int rising = 0, falling = 0;
  for (int j = 0; j < degree_; ++j) {
    pivots[rising].column = j;
    rising += costs[j * height_] > 0;
  }
  // Each stage runs for all columns, so that they overlap and no branch waits for a long chain.
  const int words = (height_ + 63) / 64;
  for (int k = 0; k < rising; ++k)
    limits_[k] = steepness_to_block(pivots[k].column, &marks_[k * words]);
  for (int k = 0; k < rising; ++k)
    mark_steep_rows(pivots[k].column, limits_[k], &marks_[k * words]);
  while (falling + 1 < degree_ && costs[falling * height_] >= 0) ++falling;
  // The first column that lowers the cost mostly still does after the pivot, which rules it out.
  const int32_t* const witness = column(falling);
  const int witness_label = column_labels_[falling];
  int open = 0;
  for (int k = 0; k < rising; ++k) {
    const int j = pivots[k].column, row = first_to_block(&marks_[k * words], j);
    const int64_t after =
        int64_t{column(j)[cost_row_]} * witness[row] - int64_t{column(j)[row]} * witness[cost_row_];
    pivots[open] = {row, j};
    open += (after & (witness_label - row_labels_[row])) >= 0;
  }
  int count = 0;
  for (int k = 0; k < open; ++k) count += leads_to_child(pivots[count] = pivots[k]);
  child_count_ = count;
}

Pivot ShortNode::to_next_child(int label) {
  if (child_count_ < 0) list_children();
  for (int k = 0; k < child_count_; ++k) {
    if (column_labels_[children_[k].column] >= label) return children_[k];
  }
  return {};
}

AVX2 Pivot ShortNode::to_parent() {
  for (int j = 0; j < degree_; ++j) {
    if (column(j)[cost_row_] >= 0) continue;
    mark_steep_rows(j, steepness_to_block(j, marks_.data()), marks_.data());
    return {first_to_block(marks_.data(), j), j};
  }
  throw std::invalid_argument("the root has no parent");
}

// As BasisGraph::stands_for_ray.
bool ShortNode::stands_for_ray() const {
  for (int k = 0; k < tight_count_; ++k) {
    const int row = tight_rows_[k];
    for (int j = 0; j < degree_ && column_labels_[j] < row_labels_[row]; ++j) {
      if (column(j)[row] != 0) return false;
    }
  }
  return true;
}

void ShortNode::report(Packed& rays) {
  if (!stands_for_ray()) return;
  for (int k = 0; k <= degree_; ++k) {
    const int row = rows_of_first_basis_[k + 1];
    slacks_[k] = column(degree_)[std::max(row, 0)] & ~(row >> 31);
  }
  graph_->append_ray(slacks_.data(), 1, std::bit_width(bound_), rays);
}

#else

void ShortNode::load(const Tableau&) { throw TooLong(); }
void ShortNode::pivot_from(const ShortNode&, Pivot) { std::abort(); }
Pivot ShortNode::to_parent() { std::abort(); }
Pivot ShortNode::to_next_child(int) { std::abort(); }
void ShortNode::report(Packed&) { std::abort(); }

#endif

}  // namespace extremal

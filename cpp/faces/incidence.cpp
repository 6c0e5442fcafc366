#include "faces/incidence.hpp"

#include <numeric>

#include "lp/row_signs.hpp"

namespace extremal {
namespace {

constexpr size_t kBlock = 256;

uint64_t scrambled(uint64_t x) {
  x = (x + 1) * 0x9E3779B97F4A7C15;
  x = (x ^ x >> 31) * 0xBF58476D1CE4E5B9;
  return x ^ x >> 29;
}

// Whether two lists of one length differ in exactly one item.
bool differ_by_one(Indices a, Indices b) {
  size_t common = 0;
  for (size_t i = 0, j = 0; i < a.size() && j < b.size();) {
    const int x = a[i], y = b[j];
    common += x == y, i += x <= y, j += y <= x;
  }
  return common + 1 == a.size();
}

// Facets that are simplices meet where they share all rays but one, which hashing finds.
void match_simplices(const Lists& by_facet, size_t size, std::vector<std::pair<int, int>>& edges,
                     Control& control) {
  constexpr int kBucketBits = 8;  // sorted one at a time, to stay responsive
  std::vector<std::vector<std::pair<uint64_t, int>>> buckets(1 << kBucketBits);
  for (size_t facet = 0; facet < by_facet.size(); ++facet) {
    if (facet % kBlock == 0) control.poll();
    if (by_facet[facet].size() != size) continue;
    uint64_t whole = 0;
    for (int ray : by_facet[facet]) whole += scrambled(ray);
    for (int ray : by_facet[facet]) {
      const uint64_t hash = whole - scrambled(ray);
      buckets[hash >> (64 - kBucketBits)].emplace_back(hash, facet);
    }
  }
  for (auto& ridges : buckets) {
    control.poll();
    std::sort(ridges.begin(), ridges.end());
    for (size_t i = 0; i < ridges.size(); ++i) {
      for (size_t k = i + 1; k < ridges.size() && ridges[k].first == ridges[i].first; ++k) {
        const int a = ridges[i].second, b = ridges[k].second;
        if (differ_by_one(by_facet[a], by_facet[b])) edges.emplace_back(a, b);
      }
    }
    ridges = {};
  }
}

}  // namespace

Lists Lists::transposed() const {
  Lists result{static_cast<int>(size()), std::vector<size_t>(universe + 2), items};
  for (int item : items) ++result.starts[item + 2];
  std::partial_sum(result.starts.begin(), result.starts.end(), result.starts.begin());
  for (size_t i = 0; i < size(); ++i) {
    for (int item : (*this)[i]) result.items[result.starts[item + 1]++] = static_cast<int>(i);
  }
  result.starts.pop_back();
  return result;
}

Lists zero_products(PackedView left, PackedView right, Control& control) {
  if (right.rows > left.rows) return zero_products(right, left, control).transposed();
  std::vector<RowSigns> signs(control.threads(), RowSigns(right.columns));
  std::vector<Lists> blocks((left.rows + kBlock - 1) / kBlock);
  control.parallel_for(blocks.size(), [&](size_t k, int worker) {
    if (signs[worker].rows().rows == 0) signs[worker].add(right, false);
    for (size_t i = k * kBlock; i < std::min(left.rows, (k + 1) * kBlock); ++i) {
      if (i % 16 == 0) control.poll();
      signs[worker].append_zero_rows(left.slice(i, i + 1), blocks[k].items);
      blocks[k].end_list();
    }
  });
  Lists result;
  result.universe = static_cast<int>(right.rows);
  for (const Lists& block : blocks) {
    for (size_t i = 1; i <= block.size(); ++i) {
      result.starts.push_back(result.items.size() + block.starts[i]);
    }
    result.items.insert(result.items.end(), block.items.begin(), block.items.end());
  }
  return result;
}

std::pair<std::vector<int>, std::vector<int>> maximal_lists(const Lists& lists, Control& control) {
  std::vector<int> order(lists.size()), maximal, full;
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](int a, int b) { return lists[a].size() > lists[b].size(); });
  std::vector<std::vector<int>> holders(lists.universe);  // the maximal lists that have each item
  for (int i : order) {
    control.poll();
    const Indices list = lists[i];
    if (list.size() == holders.size()) {
      full.push_back(i);
      continue;
    }
    const std::vector<int>* fewest = &maximal;
    for (int item : list) {
      if (holders[item].size() < fewest->size()) fewest = &holders[item];
    }
    const auto includes_it = [&](int other) { return std::ranges::includes(lists[other], list); };
    if (std::ranges::any_of(*fewest, includes_it)) continue;
    maximal.push_back(i);
    for (int item : list) holders[item].push_back(i);
  }
  return {maximal, full};
}

const std::vector<int>& RidgeFinder::neighbours(const Lists& by_facet, const Lists& by_ray,
                                                int facet, int dimension) {
  const Indices rays = by_facet[facet];
  size_ = static_cast<int>(rays.size());
  words_ = size_ / 64 + 1;
  if (counts_.size() < by_facet.size()) counts_.resize(by_facet.size());
  touched_.clear();
  for (int ray : rays) {
    for (int other : by_ray[ray]) {
      if (counts_[other]++ == 0) touched_.push_back(other);
    }
  }
  candidates_.clear();
  for (int other : touched_) {
    if (other != facet && counts_[other] >= dimension - 2) candidates_.push_back(other);
  }
  std::sort(candidates_.begin(), candidates_.end(),
            [&](int a, int b) { return std::pair(counts_[b], a) < std::pair(counts_[a], b); });
  for (int other : touched_) counts_[other] = 0;

  // From the largest down, a set is maximal unless it lies in one already kept.
  neighbours_.clear();
  sets_.clear();
  for (int other : candidates_) {
    sets_.resize(neighbours_.size() * words_);
    sets_.resize(sets_.size() + words_, 0);
    Word* const common = &sets_[sets_.size() - words_];
    const Indices theirs = by_facet[other];
    for (size_t i = 0, j = 0; i < rays.size() && j < theirs.size();) {
      const int x = rays[i], y = theirs[j];
      common[i / 64] |= Word{x == y} << i % 64;
      i += x <= y, j += y <= x;
    }
    bool is_maximal = true;
    for (const Word* kept = sets_.data(); kept < common && is_maximal; kept += words_) {
      int w = 0;
      while (w < words_ && (common[w] & ~kept[w]) == 0) ++w;
      is_maximal = w < words_;
    }
    if (is_maximal) neighbours_.push_back(other);
  }
  return neighbours_;
}

Lists RidgeFinder::ridges() const {
  Lists result;
  result.universe = size_;
  for (size_t k = 0; k < neighbours_.size(); ++k) {
    for (int w = 0; w < words_; ++w) {
      for (Word rest = sets_[k * words_ + w]; rest; rest &= rest - 1) {
        result.items.push_back(64 * w + std::countr_zero(rest));
      }
    }
    result.end_list();
  }
  return result;
}

Lists adjacency(const Lists& by_facet, int dimension, Control& control) {
  const size_t simplex = dimension - 1, count = by_facet.size();
  const Lists by_ray = by_facet.transposed();
  std::vector<std::vector<std::pair<int, int>>> edges(control.threads());
  std::vector<RidgeFinder> finders(control.threads());
  match_simplices(by_facet, simplex, edges[0], control);
  control.parallel_for(count, [&](size_t index, int worker) {
    const int facet = static_cast<int>(index);
    if (by_facet[facet].size() == simplex) return;
    control.poll();
    control.fraction_done = static_cast<double>(facet) / count;
    for (int other : finders[worker].neighbours(by_facet, by_ray, facet, dimension)) {
      if (other < facet || by_facet[other].size() == simplex)
        edges[worker].emplace_back(facet, other);
    }
  });
  Lists result{static_cast<int>(count), std::vector<size_t>(count + 2), {}};
  for (const auto& part : edges) {
    for (auto [a, b] : part) ++result.starts[a + 2], ++result.starts[b + 2];
  }
  std::partial_sum(result.starts.begin(), result.starts.end(), result.starts.begin());
  result.items.resize(result.starts.back());
  for (const auto& part : edges) {
    for (auto [a, b] : part) {
      result.items[result.starts[a + 1]++] = b;
      result.items[result.starts[b + 1]++] = a;
    }
  }
  result.starts.pop_back();
  return result.transposed();  // The same graph, with each list sorted.
}

}  // namespace extremal

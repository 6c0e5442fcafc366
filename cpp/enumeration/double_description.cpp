#include "enumeration/double_description.hpp"

#include <numeric>

#include "arithmetic/linear_algebra.hpp"
#include "enumeration/edge_finder.hpp"
#include "enumeration/ray_combiner.hpp"

namespace extremal {

struct DoubleDescription::Offspring {
  Packed rays;
  std::vector<Word> zeros;  // without the row being inserted
};

DoubleDescription::DoubleDescription(PackedView rows, const Pairs& pairs, Control& control)
    : rows_(rows, width_for(rows.bits())), dimension_(rows.columns), row_partners_(rows.rows) {
  for (const auto& [a, b] : pairs) {
    row_partners_.at(a).push_back(b);
    row_partners_.at(b).push_back(a);
  }
  const Elimination simplex = eliminate(rows_, control);
  if (simplex.null_space.rows() > 0) throw std::invalid_argument("the cone has lines");
  // A ray of the simplicial cone is positive on one row, so only a row paired with itself bars it.
  std::vector<size_t> allowed;
  for (size_t k = 0; k < simplex.basis.size(); ++k) {
    const auto& partners = row_partners_[simplex.basis[k]];
    if (std::count(partners.begin(), partners.end(), simplex.basis[k]) == 0) allowed.push_back(k);
  }
  start_from(primitive_rows(selected_rows(simplex.duals, allowed), control), simplex.basis,
             control);
}

DoubleDescription::DoubleDescription(PackedView rows, size_t known, PackedView rays,
                                     Control& control)
    : rows_(rows, width_for(rows.bits())), dimension_(rows.columns), row_partners_(rows.rows) {
  if (known > rows.rows || rays.columns != rows.columns) throw std::invalid_argument("bad shape");
  std::vector<size_t> inserted(known);
  std::iota(inserted.begin(), inserted.end(), 0);
  start_from(primitive_rows(rays, control), inserted, control);
}

void DoubleDescription::start_from(PackedView rays, const std::vector<size_t>& rows,
                                   Control& control) {
  rays_ = Packed(0, dimension_);
  element_of_row_.assign(rows_.rows(), -1);
  for (size_t i = 0; i < rays.rows; ++i) add_ray(rays.row(i), rays.width, nullptr, 0);
  for (size_t row : rows) {
    classify(row, control);
    record_row(row);
  }
  for (size_t row = rows_.rows(); row-- > 0;) {
    if (element_of_row_[row] < 0) waiting_.push_back(row);
  }
}

bool DoubleDescription::advance(double seconds, double max_bytes, Control& control,
                                size_t max_rays) {
  const auto started = std::chrono::steady_clock::now();
  while (!waiting_.empty() && live_count_ > 0) {
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - started;
    if (elapsed.count() > seconds || live_count_ > max_rays) return false;
    control.poll();
    if (changes_ > live_count_ / 2 + 64) compact();
    insert(waiting_.back(), max_bytes, control);
    waiting_.pop_back();
    control.found = live_count_;
  }
  return true;
}

void DoubleDescription::insert(size_t row, double max_bytes, Control& control) {
  classify(row, control);
  if (negative_.empty() && row_partners_[row].empty()) return;  // it is redundant
  const int words = zeros_.words();
  std::vector<Offspring> offspring = find_offspring(max_bytes, control);
  const int element = record_row(row);
  for (uint32_t slot : negative_) remove_ray(slot);
  // Only now drop what the new pairs bar, since such a ray may have had a valid child.
  for (uint32_t slot : positive_) {
    for (size_t partner : row_partners_[row]) {
      const int other = element_of_row_[partner];
      if (other < 0 || zeros_.set(slot)[other / 64] >> other % 64 & 1) continue;
      remove_ray(slot);
      break;
    }
  }
  for (Offspring& batch : offspring) {
    for (size_t i = 0; i < batch.rays.rows(); ++i) {
      add_ray(batch.rays.row(i), batch.rays.width(), batch.zeros.data() + i * words, words);
      zeros_.insert(zeros_.size() - 1, element);
    }
    batch = {};
  }
}

void DoubleDescription::classify(size_t row, Control& control) {
  const int row_size = row_bits(rows_.row(row), dimension_, rows_.width());
  const Packed normal(rows_.view().slice(row, row + 1), width_for(row_size));
  rays_.widen_to(width_for(dot_bits(max_ray_bits_, row_size, dimension_)));
  const size_t slots = rays_.rows(), step = 1 + (1 << 19) / (rays_.stride() * rays_.width());
  const int width = rays_.width();
  values_.reshape(slots, 1, width);
  control.parallel_for((slots + step - 1) / step, [&](size_t index, int) {
    control.poll();
    const size_t first = index * step;
    dot_each(values_.row(first), rays_.row(first), std::min(step, slots - first), width,
             normal.row(0), normal.width(), dimension_);
  });
  std::vector<uint32_t>* const sides[] = {&negative_, &zero_, &positive_};
  for (auto* side : sides) side->clear();
  live_.for_each([&](uint32_t slot) { sides[values_.sign(slot, 0) + 1]->push_back(slot); });
}

std::vector<DoubleDescription::Offspring> DoubleDescription::find_offspring(
    double max_bytes, Control& control) const {
  const bool from_negative = negative_.size() <= positive_.size();
  const std::vector<uint32_t>& near_side = from_negative ? negative_ : positive_;
  if (near_side.empty()) return {};
  const FarSide far_side(zeros_, from_negative ? positive_ : negative_, near_side.size());

  // Compaction holds a ray twice, and the tree holds its zero set again.
  const double bytes_per_ray = 16.0 * rays_.stride() + 24.0 * zeros_.words() + 32;
  const double max_rays = std::min(max_bytes / bytes_per_ray, 4e9);
  std::atomic<size_t> total = zeros_.size();
  const size_t step = std::clamp<size_t>(200'000 / zeros_.size(), 64, 1024);
  std::vector<Offspring> offspring((near_side.size() + step - 1) / step);
  const EdgeProblem problem{zeros_, live_, far_side, element_pairs_, dimension_};
  control.parallel_for(offspring.size(), [&](size_t index, int) {
    EdgeFinder finder(problem, control);
    for (size_t i = index * step; i < std::min(near_side.size(), (index + 1) * step); ++i) {
      finder.find_from(near_side[i]);
    }
    if ((total += finder.edges.size()) > max_rays) throw OutOfRoom();
    offspring[index] = {cut_edges(finder.edges, control), std::move(finder.zeros)};
  });
  return offspring;
}

Packed DoubleDescription::cut_edges(const std::vector<std::pair<uint32_t, uint32_t>>& edges,
                                    Control& control) const {
  const auto valued = [&](uint32_t slot) {
    return ValuedRay{rays_.row(slot), ray_bits_[slot], values_.row(slot)};
  };
  Packed children(0, dimension_);
  RayCombiner combiner;
  for (size_t i = 0; i < edges.size(); ++i) {
    if (i % 64 == 0 || rays_.width() > kMaxFixedWidth) control.poll();
    if (i + 8 < edges.size()) {
      const uint32_t later = edges[i + 8].second;
      prefetch(rays_.row(later), sizeof(Word) * rays_.stride());
      __builtin_prefetch(values_.row(later));
      __builtin_prefetch(&ray_bits_[later]);
    }
    auto [inside, outside] = edges[i];
    if (values_.sign(inside, 0) < 0) std::swap(inside, outside);
    combiner.combine_primitive(valued(inside), valued(outside), dimension_, rays_.width());
    children.append_row(combiner.result(), combiner.width(), combiner.bits());
  }
  return children;
}

int DoubleDescription::record_row(size_t row) {
  const int element = element_of_row_[row] = zeros_.add_element();
  for (uint32_t slot : zero_) zeros_.insert(slot, element);
  for (size_t partner : row_partners_[row]) {
    const int other = element_of_row_[partner];
    if (other >= 0) element_pairs_.emplace_back(element, other);
  }
  return element;
}

void DoubleDescription::add_ray(const Word* coordinates, int width, const Word* zeros, int words) {
  const int bits = row_bits(coordinates, dimension_, width);
  const size_t slot = rays_.rows();
  rays_.append_row(coordinates, width, bits);
  ray_bits_.push_back(bits);
  max_ray_bits_ = std::max(max_ray_bits_, bits);
  zeros_.append(zeros, words);
  if (slot % Lanes::kCount == 0) live_.blocks.emplace_back();
  live_.add(slot);
  ++live_count_;
  ++changes_;
}

void DoubleDescription::remove_ray(uint32_t slot) {
  live_.remove(slot);
  --live_count_;
  ++changes_;
}

void DoubleDescription::compact() {
  std::vector<uint32_t> slots = live_slots();
  zeros_.cluster(slots);
  zeros_ = zeros_.subset(slots);
  rays_ = selected_rows(rays_, slots);
  const std::vector<int> old_bits = std::exchange(ray_bits_, {});
  live_.clear(slots.size());
  for (size_t i = 0; i < slots.size(); ++i) {
    live_.add(i);
    ray_bits_.push_back(old_bits[slots[i]]);
  }
  changes_ = 0;
}

std::vector<uint32_t> DoubleDescription::live_slots() const {
  std::vector<uint32_t> slots;
  slots.reserve(live_count_);
  live_.for_each([&](uint32_t slot) { slots.push_back(slot); });
  return slots;
}

Packed DoubleDescription::rays() const {
  Packed result = selected_rows(rays_, live_slots());
  result.shrink();
  return result;
}

}  // namespace extremal

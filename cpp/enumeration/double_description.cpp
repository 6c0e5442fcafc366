#include "enumeration/double_description.hpp"

#include <numeric>

#include "arithmetic/linear_algebra.hpp"
#include "enumeration/edge_finder.hpp"
#include "enumeration/ray_combiner.hpp"

namespace extremal {

// A huge page, so that threads fault in different ones.
constexpr size_t kWordsPerTask = 1 << 18;

struct DoubleDescription::Offspring {
  Packed rays;
  std::vector<int> bits;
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
  rays_ = Packed(rays, width_for(rays.bits()));
  element_of_row_.assign(rows_.rows(), -1);
  for (size_t i = 0; i < rays.rows; ++i)
    add_slot(row_bits(rays.row(i), dimension_, rays.width), nullptr, 0);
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
    if (changes_ > live_count_ / 2 + 64) compact(control);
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
  store_coordinates(offspring, control);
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
    for (size_t i = 0; i < batch.bits.size(); ++i) {
      add_slot(batch.bits[i], batch.zeros.data() + i * words, words);
      zeros_.insert(zeros_.size() - 1, element);
    }
    batch = {};
  }
}

void DoubleDescription::classify(size_t row, Control& control) {
  const int row_size = row_bits(rows_.row(row), dimension_, rows_.width());
  const Packed normal(rows_.view().slice(row, row + 1), width_for(row_size));
  rays_.widen_to(width_for(dot_bits(max_ray_bits_, row_size, dimension_)));
  const size_t slots = zeros_.size(), step = 1 + (1 << 16) / (rays_.stride() * rays_.width());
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
    offspring[index] = cut_edges(finder.edges, control);
    offspring[index].zeros = std::move(finder.zeros);
  });
  return offspring;
}

DoubleDescription::Offspring DoubleDescription::cut_edges(
    const std::vector<std::pair<uint32_t, uint32_t>>& edges, Control& control) const {
  const auto valued = [&](uint32_t slot) {
    return ValuedRay{rays_.row(slot), ray_bits_[slot], values_.row(slot)};
  };
  Offspring children{Packed(0, dimension_), {}, {}};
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
    children.rays.append_row(combiner.result(), combiner.width(), combiner.bits());
    children.bits.push_back(combiner.bits());
  }
  return children;
}

// They go after the last slot, where they do no harm until their slots are added.
void DoubleDescription::store_coordinates(std::vector<Offspring>& offspring, Control& control) {
  std::vector<size_t> starts{zeros_.size()};
  for (const Offspring& batch : offspring) {
    rays_.widen_to(batch.rays.width());
    starts.push_back(starts.back() + batch.bits.size());
  }
  rays_.resize_rows(starts.back());
  const size_t step =
      1 + kWordsPerTask * offspring.size() / (1 + (starts.back() - starts[0]) * rays_.stride());
  control.parallel_for((offspring.size() + step - 1) / step, [&](size_t index, int) {
    if (index > 0) control.poll();
    for (size_t k = index * step; k < std::min(offspring.size(), (index + 1) * step); ++k) {
      const Packed batch = std::move(offspring[k].rays);
      resize_row(rays_.row(starts[k]), rays_.width(), batch.row(0), batch.width(),
                 batch.rows() * dimension_);
    }
  });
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

void DoubleDescription::add_slot(int bits, const Word* zeros, int words) {
  const size_t slot = zeros_.size();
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

void DoubleDescription::compact(Control& control) {
  std::vector<uint32_t> slots = live_slots();
  zeros_.cluster(slots);
  rays_ = gathered(slots, rays_.width(), control);
  zeros_ = zeros_.subset(slots);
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

Packed DoubleDescription::gathered(const std::vector<uint32_t>& slots, int width,
                                   Control& control) const {
  Packed result;
  result.reshape(slots.size(), dimension_, width);
  const size_t step = 1 + kWordsPerTask / rays_.stride();
  control.parallel_for((slots.size() + step - 1) / step, [&](size_t index, int) {
    if (index > 0) control.poll();
    const size_t end = std::min(slots.size(), (index + 1) * step);
    for (size_t i = index * step; i < end; ++i) {
      if (i + 8 < end) prefetch(rays_.row(slots[i + 8]), sizeof(Word) * rays_.stride());
      resize_row(result.row(i), width, rays_.row(slots[i]), rays_.width(), dimension_);
    }
  });
  return result;
}

Packed DoubleDescription::rays(Control& control, size_t most) const {
  std::vector<uint32_t> slots = live_slots();
  slots.resize(std::min(most, slots.size()));
  int bits = 0;
  for (uint32_t slot : slots) bits = std::max(bits, ray_bits_[slot]);
  return gathered(slots, std::min(rays_.width(), width_for(bits)), control);
}

}  // namespace extremal

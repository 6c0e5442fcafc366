#include "enumeration/double_description.hpp"

#include <memory>
#include <numeric>

#include "arithmetic/linear_algebra.hpp"
#include "enumeration/ray_combiner.hpp"

namespace extremal {

struct DoubleDescription::Offspring {
  Packed rays;
  std::vector<Word> zeros;
};

// The rays on the larger side of the hyperplane, among which the others look for neighbours.
class DoubleDescription::FarSide {
 public:
  FarSide(const ZeroSets& zeros, const std::vector<uint32_t>& slots, size_t searches)
      : all_(zeros) {
    // A tree of their own has full blocks and tight unions, which repays enough searches.
    if (slots.size() > 4 * Lanes::kCount && searches > 4000) {
      slots_ = slots;
      zeros.cluster(slots_);
      own_ = zeros.subset(slots_);
      selection_.clear(slots.size());
      for (size_t i = 0; i < slots.size(); ++i) selection_.add(i);
    } else {
      selection_.clear(zeros.size());
      for (uint32_t slot : slots) selection_.add(slot);
    }
    frequencies_ = zeros.sample_frequencies(slots);
  }

  // The search ends soonest when it starts with the elements that fewest rays have.
  void sort_rarest_first(std::vector<uint32_t>& elements, std::vector<uint32_t>& scratch) const {
    constexpr int kGroups = 8;
    const auto group = [&](uint32_t element) {
      return frequencies_[element] * kGroups / (ZeroSets::kSample + 1);
    };
    uint32_t starts[kGroups + 1] = {};
    for (uint32_t element : elements) ++starts[group(element) + 1];
    std::partial_sum(starts, starts + kGroups, starts);
    scratch.resize(elements.size());
    for (uint32_t element : elements) scratch[starts[group(element)]++] = element;
    elements.swap(scratch);
  }

  // The results are positions, for the two functions below.
  void search(const SetQuery& query, std::vector<uint32_t>& found) const {
    sets().search(query, selection_, found);
  }
  const Word* zeros(uint32_t position) const { return sets().set(position); }
  uint32_t slot(uint32_t position) const { return slots_.empty() ? position : slots_[position]; }

 private:
  const ZeroSets& sets() const { return slots_.empty() ? all_ : own_; }

  const ZeroSets& all_;
  ZeroSets own_;
  std::vector<uint32_t> slots_;
  Selection selection_;
  std::vector<int> frequencies_;
};

// Finds the neighbours of one ray on the far side of the hyperplane, by Tone's three tests.
class DoubleDescription::PairFinder {
 public:
  PairFinder(const DoubleDescription& cone, const FarSide& far_side, Control& control)
      : cone_(cone),
        far_side_(far_side),
        control_(control),
        words_(cone.zeros_.words()),
        common_(words_) {}

  void find_edges(uint32_t ray, Offspring& offspring) {
    const Word* zeros = cone_.zeros_.set(ray);
    list_elements(zeros, elements_);
    // (b) The child is positive wherever a parent is, so the other parent must be zero opposite.
    required_.clear();
    const auto has = [&](int element) { return zeros[element / 64] >> element % 64 & 1; };
    for (const auto& [a, b] : cone_.element_pairs_) {
      if (has(a) != has(b)) required_.push_back(has(a) ? a : b);
    }
    // (a) The rows that are zero along an edge have rank dimension - 2.
    const int spare = static_cast<int>(elements_.size()) - (cone_.dimension_ - 2);
    candidates_.clear();
    far_side_.sort_rarest_first(elements_, face_elements_);
    far_side_.search({required_, elements_, spare}, candidates_);
    witnesses_.clear();
    for (uint32_t candidate : candidates_) __builtin_prefetch(far_side_.zeros(candidate));
    for (uint32_t candidate : candidates_) {
      if (++examined_ % 256 == 0) control_.poll();
      const Word* other_zeros = far_side_.zeros(candidate);
      for (int k = 0; k < words_; ++k) common_[k] = zeros[k] & other_zeros[k];
      if (spare > 1 && !is_edge(ray, candidate)) continue;
      edges_.emplace_back(ray, far_side_.slot(candidate));
      offspring.zeros.insert(offspring.zeros.end(), common_.begin(), common_.end());
    }
  }

  // Apart from the search, so that the parents can be fetched ahead.
  void add_children(Offspring& offspring) {
    for (size_t i = 0; i < edges_.size(); ++i) {
      if (i % 256 == 255) control_.poll();
      if (i + 8 < edges_.size()) {
        const uint32_t later = edges_[i + 8].second;
        prefetch(cone_.rays_.row(later), 8 * cone_.rays_.stride());
        __builtin_prefetch(cone_.values_.row(later));
        __builtin_prefetch(&cone_.ray_bits_[later]);
      }
      add_child(edges_[i].first, edges_[i].second, offspring);
    }
    edges_.clear();
  }

 private:
  static constexpr size_t kMaxWitnesses = 48;

  void list_elements(const Word* set, std::vector<uint32_t>& elements) const {
    elements.clear();
    for (int k = words_; k-- > 0;) {
      for (Word rest = set[k]; rest; rest &= rest - 1) {
        elements.push_back(64 * k + std::countr_zero(rest));
      }
    }
  }

  bool holds_common(uint32_t ray) const {
    const Word* zeros = cone_.zeros_.set(ray);
    for (int k = 0; k < words_; ++k) {
      if (common_[k] & ~zeros[k]) return false;
    }
    return true;
  }

  // Dropping one row lowers a rank by one at most.
  bool lacks_just_one(const Word* zeros) const {
    int lacking = 0;
    for (int k = 0; k < words_ && lacking < 2; ++k) {
      const Word rest = zeros[k] & ~common_[k];
      lacking += (rest != 0) + ((rest & (rest - 1)) != 0);
    }
    return lacking == 1;
  }

  // (c) Two rays span an edge unless a third lies in their smallest common face. Pruning hides no
  // such ray, since it is positive only where the child would be.
  bool is_edge(uint32_t ray, uint32_t candidate) {
    if (lacks_just_one(cone_.zeros_.set(ray)) || lacks_just_one(far_side_.zeros(candidate))) return true;
    // A ray that refuted one candidate tends to refute many.
    for (size_t i = 0; i < witnesses_.size(); ++i) {
      if (!holds_common(witnesses_[i]) || witnesses_[i] == far_side_.slot(candidate)) continue;
      std::swap(witnesses_[i], witnesses_[i / 2]);
      return false;
    }
    list_elements(common_.data(), face_elements_);
    face_.clear();
    cone_.zeros_.search({face_elements_, {}, 0}, cone_.live_, face_, 3);
    for (uint32_t third : face_) {
      if (third == ray || third == far_side_.slot(candidate)) continue;
      if (witnesses_.size() == kMaxWitnesses) witnesses_.pop_back();
      witnesses_.insert(witnesses_.begin() + witnesses_.size() / 2, third);
      return false;
    }
    return true;
  }

  void add_child(uint32_t inside, uint32_t outside, Offspring& offspring) {
    if (cone_.values_.sign(inside, 0) < 0) std::swap(inside, outside);
    const auto valued = [&](uint32_t slot) {
      return ValuedRay{cone_.rays_.row(slot), cone_.ray_bits_[slot], cone_.values_.row(slot)};
    };
    combiner_.combine_primitive(valued(inside), valued(outside), cone_.dimension_,
                                cone_.rays_.width());
    offspring.rays.append_row(combiner_.result(), combiner_.width(), combiner_.bits());
  }

  const DoubleDescription& cone_;
  const FarSide& far_side_;
  Control& control_;
  const int words_;
  std::vector<Word> common_;
  std::vector<uint32_t> elements_, required_, candidates_, witnesses_, face_elements_, face_;
  std::vector<std::pair<uint32_t, uint32_t>> edges_;
  RayCombiner combiner_;
  size_t examined_ = 0;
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

bool DoubleDescription::advance(double seconds, double max_bytes, Control& control) {
  const auto started = std::chrono::steady_clock::now();
  while (!waiting_.empty() && live_count_ > 0) {
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - started;
    if (elapsed.count() > seconds) return false;
    control.poll();
    if (changes_ > live_count_ / 2 + 64) compact();
    insert(waiting_.back(), max_bytes, control);
    waiting_.pop_back();
    control.fraction_done = 1 - static_cast<double>(waiting_.size()) / rows_.rows();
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
  std::vector<std::unique_ptr<PairFinder>> finders(control.threads());
  control.parallel_for(offspring.size(), [&](size_t index, int worker) {
    control.poll();
    if (!finders[worker]) finders[worker] = std::make_unique<PairFinder>(*this, far_side, control);
    Offspring batch{Packed(0, dimension_), {}};
    for (size_t i = index * step; i < std::min(near_side.size(), (index + 1) * step); ++i) {
      finders[worker]->find_edges(near_side[i], batch);
    }
    finders[worker]->add_children(batch);
    if ((total += batch.rays.rows()) > max_rays) throw OutOfRoom();
    offspring[index] = std::move(batch);
  });
  return offspring;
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

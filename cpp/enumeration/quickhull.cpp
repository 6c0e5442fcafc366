#include "enumeration/quickhull.hpp"

#include <cmath>
#include <mutex>
#include <numeric>

#include "arithmetic/linear_algebra.hpp"

namespace extremal {

Quickhull::Quickhull(HullRows rows, Control& control)
    : rows_(std::move(rows)), dimension_(rows_.exact_so_far().columns), size_(dimension_ - 1) {
  const Elimination simplex = eliminate(rows_.exact_so_far(), control);
  if (simplex.null_space.rows() > 0 || dimension_ < 2) throw std::invalid_argument("not pointed");
  const Packed reduced = primitive_rows(simplex.duals, control);
  const int minor_bits = simplex.duals.view().bits();
  primitive_ = minor_bits > 128 && 2 * reduced.view().bits() < minor_bits;
  const Packed& normals = primitive_ ? reduced : simplex.duals;
  normals_ = Packed(0, dimension_, normals.width());
  values_ = Packed(0, 1, normals.width());
  normal_bits_ = normals.view().bits();
  for (int k = 0; k < dimension_; ++k) {
    const Id facet = allocate();
    normals_.set_row(facet, normals.row(k), normals.width(), normal_bits_);
    record(facet)[kBits] = normal_bits_;
    record(facet)[kMark] = stamp_;
    record(facet)[kWaiting] = kNoId;
    for (int other = 0, at = 0; other < dimension_; ++other) {
      if (other == k) continue;
      rows_of(facet)[at] = simplex.basis[other];
      neighbours(facet)[at++] = other;
    }
    new_facets_.push_back(facet);
  }
  std::vector<Id> all(rows_.count());
  std::iota(all.begin(), all.end(), 0);
  tie_to_new_facets(all, control);
}

Quickhull::State Quickhull::advance(size_t max_created, double max_bytes, Control& control) {
  std::vector<Id> orphans;
  for (; !violated_.empty(); violated_.pop_front()) {
    const Id start = violated_.front();
    if (record(start)[kWaiting] == kNoId) continue;
    if (created_ > max_created) return State::kPaused;
    control.poll();
    ++stamp_;
    std::vector<Id>& tied = waiting_[record(start)[kWaiting]].rows;
    const Id row = tied.back();
    tied.pop_back();
    need_exactly(row);
    find_horizon(start, row, control);
    if (!keeps_interior(row)) return State::kFlat;
    const double slots =
        normals_.rows() + horizon_.size() - std::min(horizon_.size(), free_.size());
    if (slots > 4e9 || slots * (8.0 * (normals_.stride() + dimension_) + 48) > max_bytes) {
      throw OutOfRoom();
    }
    make_facets(row, control);
    link_facets(control);
    release_visible(orphans);
    // A row that violated a facet now gone violates a new one, or else none at all.
    tie_to_new_facets(orphans, control);
    control.found = normals_.rows() - free_.size();
  }
  return State::kDone;
}

Quickhull::Id Quickhull::allocate() {
  if (!free_.empty()) {
    const Id facet = free_.back();
    free_.pop_back();
    return facet;
  }
  const size_t slots = normals_.rows() + 1;
  records_.resize(slots * (kFieldCount + 2 * size_));
  normals_.resize_rows(slots);
  return static_cast<Id>(slots - 1);
}

void Quickhull::widen_to(int width) {
  normals_.widen_to(width);
  values_.widen_to(width);
}

Quickhull::Id Quickhull::evaluate(Id facet, Id row) {
  const Id index = static_cast<Id>(values_.rows());
  values_.resize_rows(index + 1);
  dot(values_.row(index), normals_.row(facet), normals_.width(), rows_.exact(row), rows_.width(),
      dimension_);
  return index;
}

void Quickhull::need_exactly(Id row) {
  rows_.need(row);
  widen_to(width_for(dot_bits(normal_bits_, rows_.bits(), dimension_)));
}

void Quickhull::find_horizon(Id start, Id row, Control& control) {
  visible_.assign(1, start);
  horizon_.clear();
  values_.resize_rows(0);
  record(start)[kMark] = stamp_;
  record(start)[kValue] = evaluate(start, row);
  for (size_t i = 0; i < visible_.size(); ++i) {
    if (i % 256 == 255) control.poll();
    // Memory is the cost here: fetch a facet, then its neighbours' marks, then the unmet ones.
    if (i + 9 < visible_.size()) prefetch(record(visible_[i + 9]), 4 * (kFieldCount + 2 * size_));
    for (int k = 0; k < size_ && i + 6 < visible_.size(); ++k) {
      __builtin_prefetch(record(neighbours(visible_[i + 6])[k]));
    }
    for (int k = 0; k < size_ && i + 3 < visible_.size(); ++k) {
      const Id later = neighbours(visible_[i + 3])[k];
      if (record(later)[kMark] != stamp_) prefetch(normals_.row(later), 8 * normals_.stride());
    }
    const Id facet = visible_[i];
    for (int k = 0; k < size_; ++k) {
      const Id other = neighbours(facet)[k];
      Id* fields = record(other);
      const bool is_new = std::exchange(fields[kMark], stamp_) != stamp_;
      if (is_new) fields[kValue] = evaluate(other, row);
      if (!is_negative(values_.row(fields[kValue]), values_.width())) {
        horizon_.push_back({facet, other, kNoId, Id(k), record(facet)[kValue], fields[kValue]});
      } else if (is_new) {
        visible_.push_back(other);
      }
    }
  }
}

bool Quickhull::keeps_interior(Id row) {
  for (const Ridge& ridge : horizon_) {
    if (values_.sign(ridge.hidden_value, 0) > 0) return true;
  }
  for (Id facet = 0; facet < normals_.rows(); ++facet) {
    if (record(facet)[kMark] != 0 && values_.sign(evaluate(facet, row), 0) > 0) return true;
  }
  return false;
}

void Quickhull::for_each_ridge(Control& control,
                               const std::function<void(size_t, size_t)>& action) {
  const size_t step = 16 + 2048 / normals_.width(), count = horizon_.size();
  control.parallel_for((count + step - 1) / step, [&](size_t index, int) {
    if (index > 0) control.poll();
    action(index * step, std::min(count, (index + 1) * step));
  });
}

void Quickhull::make_facets(Id row, Control& control) {
  new_facets_.clear();
  for (Ridge& ridge : horizon_) {
    new_facets_.push_back(ridge.facet = allocate());
    coplanar_ += values_.sign(ridge.hidden_value, 0) == 0;
  }
  created_ += horizon_.size();
  matcher_.reset(horizon_.size(), size_);
  std::mutex mutex;
  // A thread cannot widen the storage. It leaves what does not fit for another pass.
  for (int needed = normals_.width(), pass = 0; needed > 0; ++pass) {
    widen_to(std::exchange(needed, 0));
    for_each_ridge(control, [&](size_t begin, size_t end) {
      RayCombiner combiner;
      ExactDivisor divisor;
      std::vector<Word> scratch(normals_.width());
      int lacking = 0, bits = 0;
      for (size_t i = begin; i < end; ++i) {
        if (i + 4 < end) {
          const Ridge& later = horizon_[i + 4];
          for (Id facet : {later.visible, later.hidden, later.facet}) fetch(facet);
        }
        if (pass == 0) attach(i, row);
        const Id& own_bits = record(horizon_[i].facet)[kBits];
        if (own_bits != kNoId) continue;
        lacking = std::max(lacking, make_normal(horizon_[i], combiner, divisor, scratch.data()));
        if (own_bits != kNoId) bits = std::max<int>(bits, own_bits);
      }
      const std::lock_guard lock(mutex);
      needed = std::max(needed, lacking);
      normal_bits_ = std::max(normal_bits_, bits);
    });
  }
}

// Fills in a new facet's rows, and joins it to the hidden facet across its ridge.
void Quickhull::attach(size_t index, Id row) {
  const Ridge& ridge = horizon_[index];
  Id* fields = record(ridge.facet);
  fields[kMark] = stamp_;
  fields[kBits] = fields[kWaiting] = kNoId;
  // The new row takes the position of the one opposite the ridge.
  const Id* old_rows = rows_of(ridge.visible);
  Id *rows = rows_of(ridge.facet), *shared = matcher_.rows_of(index);
  for (int k = 0; k < size_; ++k) rows[k] = shared[k] = old_rows[k];
  rows[ridge.position] = row;
  shared[ridge.position] = RidgeMatcher::kApex;
  // Other threads may be replacing other neighbours of the hidden facet.
  Id* around = neighbours(ridge.hidden);
  int position = 0;
  for (int k = 0; k < size_; ++k) {
    position += std::atomic_ref(around[k]).load(std::memory_order_relaxed) == ridge.visible ? k : 0;
  }
  std::atomic_ref(around[position]).store(ridge.facet, std::memory_order_relaxed);
}

// Returns 0, or the width that it lacks.
int Quickhull::make_normal(const Ridge& ridge, RayCombiner& combiner, ExactDivisor& divisor,
                           Word* minor) {
  const int width = normals_.width();
  const auto valued = [&](Id facet, Id value) {
    return ValuedRay{normals_.row(facet), static_cast<int>(record(facet)[kBits]),
                     values_.row(value)};
  };
  const ValuedRay inside = valued(ridge.hidden, ridge.hidden_value);
  const ValuedRay outside = valued(ridge.visible, ridge.visible_value);
  Word* normal = normals_.row(ridge.facet);
  if (primitive_) {
    combiner.combine_primitive(inside, outside, dimension_, width);
    if (width_for(combiner.bits()) > width) return width_for(combiner.bits());
    resize_row(normal, width, combiner.result(), combiner.width(), dimension_);
    record(ridge.facet)[kBits] = combiner.bits();
    return 0;
  }
  // By the Grassmann-Pluecker relation, the determinant of the two facets' rows divides exactly.
  const Word* opposite = rows_.exact(rows_of(ridge.visible)[ridge.position]);
  dot(minor, inside.coordinates, width, opposite, rows_.width(), dimension_);
  const int bits = std::max(bits_of(inside.value, width) + outside.bits,
                            bits_of(outside.value, width) + inside.bits);
  const int needed = combination_bits(bits, minor, width);
  if (width_for(needed) > width) return width_for(needed);
  divisor.set(minor, width, needed);
  record(ridge.facet)[kBits] = combine(normal, inside.value, outside.coordinates, outside.value,
                                       inside.coordinates, dimension_, divisor);
  return 0;
}

void Quickhull::link_facets(Control& control) {
  matcher_.match(control);
  for_each_ridge(control, [&](size_t begin, size_t end) {
    for (size_t i = begin; i < end; ++i) {
      if (i + 8 < end) prefetch(neighbours(new_facets_[i + 8]), sizeof(Id) * size_);
      Id* around = neighbours(new_facets_[i]);
      for (int k = 0; k < size_; ++k) around[k] = new_facets_[matcher_.partner(i, k)];
      around[horizon_[i].position] = horizon_[i].hidden;
    }
  });
}

void Quickhull::release_visible(std::vector<Id>& orphans) {
  orphans.clear();
  for (size_t k = 0; k < visible_.size(); ++k) {
    if (k + 16 < visible_.size()) __builtin_prefetch(record(visible_[k + 16]));
    Id* fields = record(visible_[k]);
    fields[kMark] = 0;
    free_.push_back(visible_[k]);
    if (fields[kWaiting] == kNoId) continue;
    std::vector<Id>& tied = waiting_[fields[kWaiting]].rows;
    orphans.insert(orphans.end(), tied.begin(), tied.end());
    tied.clear();
    if (tied.capacity() > 16) tied.shrink_to_fit();
    free_waiting_.push_back(std::exchange(fields[kWaiting], kNoId));
  }
}

void Quickhull::tie_to_new_facets(const std::vector<Id>& rows, Control& control) {
  rough_normals_.clear();
  size_t tests = 0;
  for (size_t i = 0; i < rows.size(); ++i) {
    if (i + 16 < rows.size()) prefetch(rows_.rough(rows[i + 16]), sizeof(double) * dimension_);
    for (size_t k = 0; k < new_facets_.size(); ++k) {
      if (++tests % 16'384 == 0) control.poll();
      if (double value; violates(rows[i], k, value)) {
        tie(rows[i], new_facets_[k], value);
        break;
      }
    }
  }
}

void Quickhull::tie(Id row, Id facet, double value) {
  Id& place = record(facet)[kWaiting];
  if (place == kNoId) {
    if (free_waiting_.empty()) {
      free_waiting_.push_back(waiting_.size());
      waiting_.emplace_back();
    }
    place = free_waiting_.back();
    free_waiting_.pop_back();
    violated_.push_back(facet);
  }
  auto& [tied, farthest] = waiting_[place];
  // Of equal rows, the first is the one to be inserted.
  if (tied.empty() || value < farthest || (value == farthest && row < tied.back())) {
    farthest = value;
    tied.push_back(row);
  } else {
    tied.push_back(std::exchange(tied.back(), row));
  }
}

// Floating point decides where its error bound allows.
inline bool Quickhull::violates(Id row, size_t k, double& rough_value) {
  const Id facet = new_facets_[k];
  if (rough_normals_.size() == k * dimension_) {
    rough_normals_.resize((k + 1) * dimension_);
    approximate_row(&rough_normals_[k * dimension_], normals_.row(facet), dimension_,
                    normals_.width(), record(facet)[kBits]);
  }
  const double* normal = &rough_normals_[k * dimension_];
  const double* rough = rows_.rough(row);
  double value = 0, size = 0x1p-700;  // covers entries that underflowed
  for (int j = 0; j < dimension_; ++j) {
    value += normal[j] * rough[j];
    size += std::abs(normal[j] * rough[j]);
  }
  rough_value = value;
  if (std::abs(value) > (dimension_ + 32) * 0x1p-52 * size) return value < 0;
  need_exactly(row);
  values_.resize_rows(0);
  return values_.sign(evaluate(facet, row), 0) < 0;
}

std::vector<size_t> Quickhull::boundary_rows() const {
  std::vector<bool> used(rows_.count());
  for (Id facet = 0; facet < normals_.rows(); ++facet) {
    if (record(facet)[kMark] == 0) continue;
    for (int k = 0; k < size_; ++k) used[record(facet)[kFieldCount + k]] = true;
  }
  std::vector<size_t> rows;
  for (size_t i = 0; i < used.size(); ++i) {
    if (used[i]) rows.push_back(i);
  }
  return rows;
}

Packed Quickhull::take_rays(Control& control) {
  size_t kept = 0;
  for (Id facet = 0; facet < normals_.rows(); ++facet) {
    if (record(facet)[kMark] == 0) continue;
    if (kept != facet) std::copy_n(normals_.row(facet), normals_.stride(), normals_.row(kept));
    ++kept;
  }
  Packed rays = std::exchange(normals_, {});
  records_ = {};
  violated_.clear();
  rays.resize_rows(kept);
  // The first two facets to share a normal do so across a ridge of the horizon.
  if (coplanar_ > 0) {
    if (!primitive_) make_rows_primitive(rays, control);
    remove_repeated_rows(rays, control);
  }
  rays.shrink();
  return rays;
}

}  // namespace extremal

#include "enumeration/quickhull.hpp"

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
  allocate_new_facets(dimension_);
  for (int k = 0; k < dimension_; ++k) {
    const Id facet = new_facets_[k];
    normals_.set_row(facet, normals.row(k), normals.width(), normal_bits_);
    record(facet)[kBits] = normal_bits_;
    record(facet)[kMark] = stamp_;
    record(facet)[kWaiting] = kNoId;
    for (int other = 0, at = 0; other < dimension_; ++other) {
      if (other == k) continue;
      rows_of(facet)[at] = simplex.basis[other];
      neighbours(facet)[at++] = other;
    }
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

void Quickhull::allocate_new_facets(size_t count) {
  const size_t reused = std::min(count, free_.size()), first = normals_.rows();
  new_facets_.resize(count);
  std::copy_n(free_.rbegin(), reused, new_facets_.begin());
  free_.resize(free_.size() - reused);
  std::iota(new_facets_.begin() + reused, new_facets_.end(), first);
  records_.resize((first + count - reused) * (kFieldCount + 2 * size_));
  normals_.resize_rows(first + count - reused);
}

void Quickhull::widen_to(int width) {
  normals_.widen_to(width);
  values_.widen_to(width);
}

void Quickhull::need_exactly(Id row) {
  rows_.need(row);
  widen_to(width_for(dot_bits(normal_bits_, rows_.bits(), dimension_)));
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
  allocate_new_facets(horizon_.size());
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
      int lacking = 0, bits = 0, coplanar = 0;
      for (size_t i = begin; i < end && pass == 0; ++i) {
        horizon_[i].facet = new_facets_[i];
        coplanar += values_.sign(horizon_[i].hidden_value, 0) == 0;
      }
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
      coplanar_ += coplanar;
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

// The facets that a new row sees, and the ridges around them.
#include <numeric>

#include "enumeration/quickhull.hpp"

namespace extremal {

Quickhull::Id Quickhull::evaluate(Id facet, Id row) {
  const Id index = static_cast<Id>(values_.rows());
  values_.resize_rows(index + 1);
  dot(values_.row(index), normals_.row(facet), normals_.width(), rows_.exact(row), rows_.width(),
      dimension_);
  return index;
}

void Quickhull::find_horizon(Id start, Id row, Control& control) {
  visible_.assign(1, start);
  horizon_.resize(0);
  values_.resize_rows(0);
  record(start)[kMark] = stamp_;
  record(start)[kValue] = evaluate(start, row);
  // A scan evaluates every facet, which long normals make dear.
  const size_t scan_after = 1024 + normals_.rows() * std::min(normals_.width(), 16) / 64;
  for (size_t i = 0; i < visible_.size(); ++i) {
    if (i % 256 == 255) {
      control.poll();
      if (visible_.size() > scan_after) return scan_for_horizon(row, control);
    }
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

// Where a row sees much of the hull, reading all of it in order is faster, and threads can share
// it.
void Quickhull::scan_for_horizon(Id row, Control& control) {
  constexpr size_t kStep = 4096;
  const size_t slots = normals_.rows(), chunks = (slots + kStep - 1) / kStep;
  values_.resize_rows(slots);
  std::vector<Word> is_visible(chunks * kStep / 64);
  std::vector<bool> is_free(slots);
  for (Id facet : free_) is_free[facet] = true;
  control.parallel_for(chunks, [&](size_t chunk, int) {
    control.poll();
    for (size_t facet = chunk * kStep; facet < std::min(slots, (chunk + 1) * kStep); ++facet) {
      if (is_free[facet]) continue;
      dot(values_.row(facet), normals_.row(facet), normals_.width(), rows_.exact(row),
          rows_.width(), dimension_);
      is_visible[facet / 64] |= Word{is_negative(values_.row(facet), values_.width())}
                                << facet % 64;
    }
  });
  visible_.clear();
  for (size_t k = 0; k < is_visible.size(); ++k) {
    for (Word rest = is_visible[k]; rest; rest &= rest - 1) {
      visible_.push_back(64 * k + std::countr_zero(rest));
    }
  }
  // Count each chunk's ridges, and then write them in place.
  std::vector<size_t> starts((visible_.size() + kStep - 1) / kStep + 1);
  const auto for_each_hidden_neighbour = [&](size_t chunk, const auto& action) {
    const size_t end = std::min(visible_.size(), (chunk + 1) * kStep);
    for (size_t i = chunk * kStep; i < end; ++i) {
      if (i + 8 < end) prefetch(neighbours(visible_[i + 8]), sizeof(Id) * size_);
      const Id facet = visible_[i];
      for (Id k = 0; k < static_cast<Id>(size_); ++k) {
        const Id other = neighbours(facet)[k];
        if (!(is_visible[other / 64] >> other % 64 & 1))
          action(Ridge{facet, other, kNoId, k, facet, other});
      }
    }
  };
  control.parallel_for(starts.size() - 1, [&](size_t chunk, int) {
    size_t count = 0;
    for_each_hidden_neighbour(chunk, [&](const Ridge&) { ++count; });
    starts[chunk + 1] = count;
  });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  horizon_.resize(starts.back());
  control.parallel_for(starts.size() - 1, [&](size_t chunk, int) {
    Ridge* out = horizon_.data() + starts[chunk];
    for_each_hidden_neighbour(chunk, [&](const Ridge& ridge) { *out++ = ridge; });
  });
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

}  // namespace extremal

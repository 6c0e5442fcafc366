// The facets that a new row sees, and the ridges around them.
#include <numeric>

#include "enumeration/quickhull.hpp"

namespace extremal {
namespace {

constexpr size_t kStep = 4096;

bool has(const std::vector<Word>& set, size_t member) {
  return set[member / 64] >> member % 64 & 1;
}
void add_if(bool condition, std::vector<Word>& set, size_t member) {
  set[member / 64] |= Word{condition} << member % 64;
}

template <class Action>
void in_ranges(size_t count, size_t step, Control& control, const Action& action) {
  control.parallel_for((count + step - 1) / step, [&](size_t chunk, int) {
    control.poll();
    action(chunk * step, std::min(count, (chunk + 1) * step));
  });
}

}  // namespace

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
  for (size_t i = 0; i < visible_.size(); ++i) {
    if (i % 256 == 255) {
      control.poll();
      if (visible_.size() > 512 + normals_.rows() / 8192) {
        return find_wide_horizon(start, row, control);
      }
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

bool Quickhull::evaluate_in_place(Id facet, Id row) {
  dot(values_.row(facet), normals_.row(facet), normals_.width(), rows_.exact(row), rows_.width(),
      dimension_);
  return is_negative(values_.row(facet), values_.width());
}

// Spreads from `start` a layer at a time, so that threads can share the fetching. It gives up once
// reading the whole hull in order would be faster.
bool Quickhull::spread_for_visible(Id start, Id row, std::vector<Word>& is_visible,
                                   Control& control) {
  // A scan evaluates every facet, which long normals make dear, but threads share all of it.
  const size_t most = normals_.rows() * std::min(normals_.width() + 1, 10) / 32 / control.threads();
  std::vector<Word> is_met(is_visible.size());
  std::vector<Id> met{start}, layer;
  std::vector<char> sees;
  add_if(true, is_met, start);
  for (size_t total = 0; !met.empty();) {
    sees.resize(met.size());
    in_ranges(met.size(), 16 + 256 / normals_.width(), control, [&](size_t begin, size_t end) {
      for (size_t i = begin; i < end; ++i) {
        if (i + 8 < end) {
          prefetch(normals_.row(met[i + 8]), sizeof(Word) * normals_.stride());
          __builtin_prefetch(values_.row(met[i + 8]));
        }
        sees[i] = evaluate_in_place(met[i], row);
      }
    });
    layer.resize(met.size());
    size_t count = 0;
    for (size_t i = 0; i < met.size(); count += sees[i++]) {
      add_if(sees[i], is_visible, layer[count] = met[i]);
    }
    if ((total += count) > most) return false;
    met.resize(count * size_);
    in_ranges(count, 128, control, [&](size_t begin, size_t end) {
      for (size_t i = begin; i < end; ++i) {
        if (i + 8 < end) prefetch(neighbours(layer[i + 8]), sizeof(Id) * size_);
        std::copy_n(neighbours(layer[i]), size_, &met[i * size_]);
      }
    });
    count = 0;
    for (Id facet : met) {
      met[count] = facet;
      count += !has(is_met, facet);
      add_if(true, is_met, facet);
    }
    met.resize(count);
  }
  return true;
}

void Quickhull::scan_for_visible(Id row, std::vector<Word>& is_visible, Control& control) {
  std::vector<Word> is_free(is_visible.size());
  for (Id facet : free_) add_if(true, is_free, facet);
  in_ranges(normals_.rows(), kStep, control, [&](size_t begin, size_t end) {
    for (size_t facet = begin; facet < end; ++facet) {
      if (!has(is_free, facet)) add_if(evaluate_in_place(facet, row), is_visible, facet);
    }
  });
}

// For a row that sees thousands of facets. Each value stands at its facet's own number.
void Quickhull::find_wide_horizon(Id start, Id row, Control& control) {
  values_.resize_rows(normals_.rows());
  std::vector<Word> is_visible((normals_.rows() + 63) / 64);
  if (!spread_for_visible(start, row, is_visible, control)) {
    scan_for_visible(row, is_visible, control);
  }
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
        if (!has(is_visible, other)) action(Ridge{facet, other, kNoId, k, facet, other});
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

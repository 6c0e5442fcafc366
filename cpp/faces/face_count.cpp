// Kliem and Stump, "A new face iterator for polyhedra and for more general finite locally branched
// lattices": depth first, leaving out whatever lies in a face that is finished. It stores no faces.
#include "faces/incidence.hpp"

namespace extremal {
namespace {

// Bit sets of rays: first faces that are finished, then the facets still to be entered.
struct Level {
  size_t size() const { return bits.size() / words; }
  const Word* set(size_t i) const { return &bits[i * words]; }
  bool any_contains(const Word* subset, size_t begin, size_t end) const {
    for (size_t i = begin; i < end; ++i) {
      size_t w = 0;
      while (w < words && (subset[w] & ~set(i)[w]) == 0) ++w;
      if (w == words) return true;
    }
    return false;
  }
  void append(const Word* set) { bits.insert(bits.end(), set, set + words); }

  size_t words = 1, finished = 0;
  std::vector<Word> bits;
};

class FaceCounter {
 public:
  FaceCounter(int depth, Control& control) : counts(depth), levels_(depth), control_(&control) {}

  void enter(const Level& parent, size_t facet, size_t depth) {
    ++counts[depth];
    if (depth + 1 == counts.size() || facet + 1 == parent.size()) return;
    if (parent.bits.size() > 64 || ++steps_ % 256 == 0) control_->poll();
    intersect(parent, facet);
    Level& level = levels_[depth];
    level.words = meets_.words;
    level.bits.clear();
    for (size_t i = 0; i < meets_.size(); ++i) {
      const Word* set = meets_.set(i);
      if (i == facet) level.finished = level.size();
      if (i == facet || std::all_of(set, set + level.words, [](Word w) { return w == 0; }))
        continue;
      if (level.any_contains(set, 0, level.size())) continue;
      if (i < facet || !meets_.any_contains(set, i + 1, meets_.size())) level.append(set);
    }
    for (size_t i = level.finished; i < level.size(); ++i) enter(level, i, depth + 1);
  }

  std::vector<uint64_t> counts;

 private:
  // Long sets are renumbered to the facet's own rays.
  void intersect(const Level& parent, size_t facet) {
    const Word* const mask = parent.set(facet);
    if (parent.words == 1) {
      meets_.words = 1;
      meets_.bits = parent.bits;
      for (Word& set : meets_.bits) set &= *mask;
      return;
    }
    rays_.clear();
    for (size_t w = 0; w < parent.words; ++w) {
      for (Word rest = mask[w]; rest; rest &= rest - 1)
        rays_.push_back(64 * w + std::countr_zero(rest));
    }
    meets_.words = (rays_.size() + 63) / 64;
    meets_.bits.assign(parent.size() * meets_.words, 0);
    for (size_t i = 0; i < parent.size(); ++i) {
      const Word* const set = parent.set(i);
      Word* const out = &meets_.bits[i * meets_.words];
      for (size_t k = 0; k < rays_.size(); ++k) {
        out[k / 64] |= (set[rays_[k] / 64] >> rays_[k] % 64 & 1) << k % 64;
      }
    }
  }

  std::vector<Level> levels_;
  Level meets_;
  std::vector<size_t> rays_;
  size_t steps_ = 0;
  Control* control_;
};

}  // namespace

std::vector<uint64_t> count_faces(const Lists& by_facet, Indices excluded, int depth,
                                  Control& control) {
  Level top{static_cast<size_t>(by_facet.universe) / 64 + 1, 1, {}};
  top.bits.resize((by_facet.size() + 1) * top.words);
  for (size_t i = 0; i <= by_facet.size(); ++i) {
    for (int ray : i ? by_facet[i - 1] : excluded) {
      top.bits[i * top.words + ray / 64] |= Word{1} << ray % 64;
    }
  }
  std::vector<FaceCounter> counters(control.threads(), FaceCounter(depth, control));
  control.parallel_for(by_facet.size(),
                       [&](size_t i, int worker) { counters[worker].enter(top, i + 1, 0); });
  std::vector<uint64_t> counts(depth);
  for (const FaceCounter& counter : counters) {
    for (int k = 0; k < depth; ++k) counts[k] += counter.counts[k];
  }
  return counts;
}

}  // namespace extremal

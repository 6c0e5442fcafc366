#include "enumeration/edge_finder.hpp"

#include <numeric>

namespace extremal {

FarSide::FarSide(const ZeroSets& zeros, const std::vector<uint32_t>& slots, size_t searches)
    : all_(zeros), frequencies_(zeros.sample_frequencies(slots)) {
  // A tree of their own has full blocks and tight unions, which repays enough searches.
  if (slots.size() > 4 * Lanes::kCount && searches > 2000) {
    slots_ = slots;
    zeros.cluster(slots_);
    own_ = zeros.subset(slots_);
    position_of_slot_.assign(zeros.size(), kNowhere);
    for (size_t i = 0; i < slots_.size(); ++i) position_of_slot_[slots_[i]] = i;
  }
  positions_.clear(sets().size());
  for (size_t i = 0; i < slots.size(); ++i) positions_.add(slots_.empty() ? slots[i] : i);
}

void FarSide::sort_rarest_first(const std::vector<uint32_t>& elements,
                                std::vector<uint32_t>& out) const {
  constexpr int kGroups = 8;
  const auto group = [&](uint32_t element) {
    return frequencies_[element] * kGroups / (ZeroSets::kSample + 1);
  };
  uint32_t starts[kGroups + 1] = {};
  for (uint32_t element : elements) ++starts[group(element) + 1];
  std::partial_sum(starts, starts + kGroups, starts);
  out.resize(elements.size());
  for (uint32_t element : elements) out[starts[group(element)]++] = element;
}

EdgeFinder::EdgeFinder(const EdgeProblem& problem, Control& control)
    : problem_(problem), control_(control), words_(problem.zeros.words()), common_(words_) {}

void EdgeFinder::find_from(uint32_t ray) {
  const FarSide& far_side = problem_.far_side;
  const Word* own = problem_.zeros.set(ray);
  list_elements(own, scratch_);
  far_side.sort_rarest_first(scratch_, elements_);
  // (b) An edge is positive wherever an end is, so the other end must be zero opposite.
  required_.clear();
  const auto has = [&](int element) { return own[element / 64] >> element % 64 & 1; };
  for (const auto& [a, b] : problem_.pairs) {
    if (has(a) != has(b)) required_.push_back(has(a) ? a : b);
  }
  // (a) The rows that are zero along an edge have rank dimension - 2.
  const int spare = static_cast<int>(elements_.size()) - (problem_.dimension - 2);
  candidates_.clear();
  far_side.sets().search({required_, elements_, spare}, far_side.positions(), candidates_);

  witnesses_.clear();
  const bool dense = spare > 1 && candidates_.size() > 8 * far_side.positions().blocks.size();
  open_.clear(dense ? far_side.sets().size() : 0);
  for (uint32_t position : candidates_) {
    if (dense) open_.add(position);
    __builtin_prefetch(far_side.sets().set(position));
  }
  if (examined_++ % 64 == 0) control_.poll();
  for (size_t i = 0; i < candidates_.size(); ++i) {
    if (dense && !open_.has(candidates_[i])) continue;
    if (examined_++ % 64 == 0) control_.poll();
    const Word* other = far_side.sets().set(candidates_[i]);
    for (int k = 0; k < words_; ++k) common_[k] = own[k] & other[k];
    if (!lacks_just_one(own) && !lacks_just_one(other) &&
        !is_edge(ray, far_side.slot(candidates_[i])))
      continue;
    edges.emplace_back(ray, far_side.slot(candidates_[i]));
    zeros.insert(zeros.end(), common_.begin(), common_.end());
  }
}

// Recent rows first: they tell rays apart best.
void EdgeFinder::list_elements(const Word* set, std::vector<uint32_t>& out) const {
  out.clear();
  for (int k = words_; k-- > 0;) {
    for (Word rest = set[k]; rest; rest &= rest - 1) out.push_back(64 * k + std::countr_zero(rest));
  }
}

// Such a pair is an edge, since dropping one row lowers a rank by one at most.
bool EdgeFinder::lacks_just_one(const Word* set) const {
  int lacking = 0;
  for (int k = 0; k < words_ && lacking < 2; ++k) {
    const Word rest = set[k] & ~common_[k];
    lacking += (rest != 0) + ((rest & (rest - 1)) != 0);
  }
  return lacking == 1;
}

// (c) Two rays span an edge unless a third lies in their smallest common face. Pruning hides no
// such witness, since it is positive only where the edge would be.
bool EdgeFinder::is_edge(uint32_t ray, uint32_t other) {
  if (is_refuted(other)) return false;
  list_elements(common_.data(), scratch_);
  face_.clear();
  problem_.zeros.search({scratch_, {}, 0}, problem_.live, face_, words_ > 2 ? 8 : 3);
  // The witness nearest to the ray will refute the most other candidates.
  int best_shared = -1;
  uint32_t best = 0;
  for (uint32_t third : face_) {
    if (third == ray || third == other) continue;
    int shared = 0;
    for (int k = 0; k < words_; k += 1 + words_ / 8) {
      shared += std::popcount(problem_.zeros.set(ray)[k] & problem_.zeros.set(third)[k]);
    }
    if (shared > best_shared) best_shared = shared, best = third;
  }
  if (best_shared >= 0) use_witness(ray, best);
  return best_shared < 0;
}

bool EdgeFinder::is_refuted(uint32_t other) {
  for (size_t i = 0; i < witnesses_.size(); ++i) {
    const Word* witness = problem_.zeros.set(witnesses_[i]);
    int k = 0;
    while (k < words_ && !(common_[k] & ~witness[k])) ++k;
    if (k < words_ || witnesses_[i] == other) continue;
    std::swap(witnesses_[i], witnesses_[i / 2]);
    return true;
  }
  return false;
}

void EdgeFinder::use_witness(uint32_t ray, uint32_t witness) {
  if (open_.blocks.empty()) {
    constexpr size_t kMaxWitnesses = 48;
    if (witnesses_.size() == kMaxWitnesses) witnesses_.pop_back();
    witnesses_.insert(witnesses_.begin() + witnesses_.size() / 2, witness);
    return;
  }
  // It refutes every other candidate that shares with the ray nothing that the witness lacks.
  const Word *own = problem_.zeros.set(ray), *theirs = problem_.zeros.set(witness);
  for (int k = 0; k < words_; ++k) common_[k] = own[k] & ~theirs[k];
  list_elements(common_.data(), scratch_);
  const FarSide& far_side = problem_.far_side;
  const uint32_t position = far_side.position(witness);
  const bool was_open = position != FarSide::kNowhere && open_.has(position);
  far_side.sets().keep_meeting(scratch_, open_);
  if (was_open) open_.add(position);
}

}  // namespace extremal

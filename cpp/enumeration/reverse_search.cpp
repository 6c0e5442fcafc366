#include "enumeration/reverse_search.hpp"

#include <climits>
#include <memory>

namespace extremal {
namespace {

struct Pivot {
  int row = Tableau::kNone, column = Tableau::kNone;
  explicit operator bool() const { return column != Tableau::kNone; }
};

// The lowest-labelled column from `label` on along which the cost changes with this sign.
int next_column(const BasisGraph& graph, const Tableau& node, int label, int cost_sign) {
  constexpr Word kNoColumn = ~Word{0};
  const int width = node.width();
  const size_t stride = node.column_vectors().stride();
  const Word* cost = node.entry(graph.cost_row(), 0);
  Word least = kNoColumn;
  for (int j = 0; j < graph.degree(); ++j, cost += stride) {
    const int other = node.column_labels[j];
    const int sign = width == 1 ? (static_cast<int64_t>(*cost) > 0) - static_cast<int>(*cost >> 63)
                                : sign_of(cost, width);
    const Word unwanted = -static_cast<Word>((other < label) | (sign != cost_sign));
    least = std::min(least, static_cast<Word>(other) << 32 | j | unwanted);
  }
  return least == kNoColumn ? Tableau::kNone : static_cast<int>(least & INT_MAX);
}

// Bland's choice of column leads to the parent.
Pivot to_parent(const BasisGraph& graph, const Tableau& node) {
  const int column = next_column(graph, node, 0, -1);
  if (column == Tableau::kNone) throw std::invalid_argument("the root has no parent");
  return {graph.leaving_row(node, column), column};
}

// Whether, after the pivot, no column with a lower label than the new one lowers the cost.
bool leads_to_child(const BasisGraph& graph, const Tableau& node, Pivot pivot) {
  const int label = node.row_labels[pivot.row], cost_row = graph.cost_row();
  if (node.width() > 1) {
    for (int j = 0; j < graph.degree(); ++j) {
      if (j == pivot.column || node.column_labels[j] > label) continue;
      if (node.minor_sign(pivot.row, cost_row, pivot.column, j) > 0) return false;
    }
    return true;
  }
  // Single words cost less to multiply than to branch on.
  const size_t stride = node.rows();
  const auto* row = reinterpret_cast<const int64_t*>(node.entry(pivot.row, 0));
  const auto* costs = reinterpret_cast<const int64_t*>(node.entry(cost_row, 0));
  const SignedWide slope = row[pivot.column * stride], cost = costs[pivot.column * stride];
  bool lowers = false;
  for (int j = 0; j < graph.degree(); ++j) {
    lowers |=
        (node.column_labels[j] < label) & (cost * row[j * stride] - slope * costs[j * stride] < 0);
  }
  return !lowers;
}

Pivot to_next_child(const BasisGraph& graph, const Tableau& node, int label) {
  for (int column; (column = next_column(graph, node, label, 1)) != Tableau::kNone;) {
    const Pivot pivot{graph.leaving_row(node, column), column};
    if (leads_to_child(graph, node, pivot)) return pivot;
    label = node.column_labels[column] + 1;
  }
  return {};
}

// One thread's walk. It keeps the nearest ancestors in a ring, to save the pivots back to them.
class Walker {
 public:
  Walker(const BasisGraph& graph, Control& control) : graph_(graph), control_(control) {
    const size_t words = graph.root()->column_vectors().stride() * graph.dimension();
    ring_.resize(std::clamp<size_t>((1 << 20) / words, 2, 32));
    poll_period_ = 1 + 20'000 / words;
    node() = *graph.root();
  }

  Exploration run(const Job& job, size_t budget, bool split) {
    if (job.size() != static_cast<size_t>(graph_.degree()) + 2 || job[0] < 0) {
      throw std::invalid_argument("not a job of this tree");
    }
    graph_.move_to(node(), std::span(job).subspan(2), control_);
    height_ = job[0];
    label_ = job[1];
    remembered_ = 0;
    Exploration result{Packed(0, graph_.dimension()), {}};
    if (label_ < 0) visit(result.rays);
    while (budget > 0) {
      if (const Pivot pivot = to_next_child(graph_, node(), label_)) {
        descend(pivot);
        visit(result.rays);
        --budget;
      } else if (height_ > 0) {
        ascend();
      } else {
        return result;
      }
    }
    for (; split; ascend()) {
      if (to_next_child(graph_, node(), label_)) result.leftovers.push_back(place(0));
      if (height_ == 0) return result;
    }
    result.leftovers.push_back(place(height_));
    return result;
  }

 private:
  Tableau& node() { return ring_[position_]; }

  void visit(Packed& rays) {
    label_ = 0;
    if (graph_.stands_for_ray(node())) graph_.append_ray(node(), rays);
  }

  void descend(Pivot pivot) {
    poll();
    Tableau& parent = node();
    tried_[position_] = parent.column_labels[pivot.column];
    position_ = (position_ + 1) % ring_.size();
    node().pivot_from(parent, pivot.row, pivot.column);
    remembered_ = std::min(remembered_ + 1, ring_.size() - 1);
    ++height_;
  }

  void ascend() {
    --height_;
    if (remembered_ > 0) {
      --remembered_;
      position_ = (position_ + ring_.size() - 1) % ring_.size();
      label_ = tried_[position_] + 1;
      return;
    }
    poll();
    const Pivot pivot = to_parent(graph_, node());
    node().pivot(pivot.row, pivot.column);
    label_ = node().column_labels[pivot.column] + 1;
  }

  Job place(int height) {
    Job job{height, label_};
    graph_.append_cobasis(node(), job);
    return job;
  }

  void poll() {
    if (++pivots_ % poll_period_ == 0) control_.poll();
  }

  const BasisGraph& graph_;
  Control& control_;
  std::vector<Tableau> ring_;
  int tried_[32] = {};
  size_t position_ = 0, remembered_ = 0, pivots_ = 0, poll_period_;
  int height_ = 0, label_ = 0;
};

}  // namespace

std::vector<Job> first_jobs(const BasisGraph& graph) {
  if (!graph.root()) return {};
  Job job{0, -1};
  graph.append_cobasis(*graph.root(), job);
  return {job};
}

Exploration explore(const BasisGraph& graph, const std::vector<Job>& jobs, size_t budget,
                    bool split, Control& control) {
  if (!graph.root() && !jobs.empty()) throw std::invalid_argument("the tree is empty");
  std::vector<Exploration> parts(jobs.size());
  std::vector<std::unique_ptr<Walker>> walkers(control.threads());
  control.parallel_for(jobs.size(), [&](size_t index, int worker) {
    control.poll();
    if (!walkers[worker]) walkers[worker] = std::make_unique<Walker>(graph, control);
    parts[index] = walkers[worker]->run(jobs[index], budget, split);
  });
  Exploration result{Packed(0, graph.dimension()), {}};
  for (Exploration& part : parts) {
    result.rays.append(std::exchange(part.rays, {}));
    std::move(part.leftovers.begin(), part.leftovers.end(), std::back_inserter(result.leftovers));
  }
  return result;
}

}  // namespace extremal

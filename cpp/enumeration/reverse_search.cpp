#include "enumeration/reverse_search.hpp"

#include <memory>

#include "arithmetic/short_words.hpp"
#include "enumeration/short_node.hpp"

namespace extremal {
namespace {

// It keeps the nearest ancestors in a ring, to save the pivots back to them.
template <class Node>
class Walk {
 public:
  Walk(const BasisGraph& graph, Control& control) : graph_(graph), control_(control) {
    const size_t words = graph.root()->column_vectors().stride() * graph.dimension();
    ring_.assign(std::bit_floor(std::clamp<size_t>((1 << 20) / words, 2, kMaxRing)), Node(graph));
    last_ = ring_.size() - 1;
    poll_mask_ = std::bit_floor(1 + 100'000 / words) - 1;
  }

  Exploration run(const Tableau& start, const Job& job, size_t budget, bool split) {
    position_ = remembered_ = 0;
    node().load(start);
    height_ = job[0];
    label_ = job[1];
    Exploration result{Packed(0, graph_.dimension()), {}};
    if (label_ < 0) visit(result.rays);
    while (budget > 0) {
      if (const Pivot pivot = node().to_next_child(label_)) {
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
      if (node().to_next_child(label_)) result.leftovers.push_back(place(0));
      if (height_ == 0) return result;
    }
    result.leftovers.push_back(place(height_));
    return result;
  }

 private:
  static constexpr size_t kMaxRing = 32;

  Node& node() { return ring_[position_]; }

  void visit(Packed& rays) {
    label_ = 0;
    node().report(rays);
  }

  void move(Pivot pivot, size_t step) {
    if ((++pivots_ & poll_mask_) == 0) control_.poll();
    Node& source = node();
    position_ = (position_ + step) & last_;
    node().pivot_from(source, pivot);
  }

  void descend(Pivot pivot) {
    tried_[position_] = node().column_label(pivot.column);
    move(pivot, 1);
    remembered_ = std::min(remembered_ + 1, last_);
    ++height_;
  }

  void ascend() {
    --height_;
    if (remembered_ > 0) {
      --remembered_;
      position_ = (position_ + last_) & last_;
      label_ = tried_[position_] + 1;
      return;
    }
    const Pivot pivot = node().to_parent();
    label_ = node().row_label(pivot.row) + 1;
    move(pivot, last_);
  }

  Job place(int height) {
    Job job{height, label_};
    node().append_cobasis(job);
    return job;
  }

  const BasisGraph& graph_;
  Control& control_;
  std::vector<Node> ring_;
  int tried_[kMaxRing] = {};
  size_t position_ = 0, last_, remembered_ = 0, pivots_ = 0, poll_mask_;
  int height_ = 0, label_ = 0;
};

// One thread's share. A job whose numbers outgrow the short walk is done over in the other.
class Walker {
 public:
  Walker(const BasisGraph& graph, Control& control)
      : graph_(graph),
        control_(control),
        start_(*graph.root()),
        short_(graph, control),
        general_(graph, control) {}

  Exploration run(const Job& job, size_t budget, bool split) {
    if (job.size() != static_cast<size_t>(graph_.degree()) + 2 || job[0] < 0) {
      throw std::invalid_argument("not a job of this tree");
    }
    graph_.move_to(start_, std::span(job).subspan(2), control_);
    if (short_credit_ > 0 && short_words::enabled()) {
      try {
        Exploration result = short_.run(start_, job, budget, split);
        ++short_credit_;
        return result;
      } catch (const ShortNode::TooLong&) {
        --short_credit_;
      }
    }
    return general_.run(start_, job, budget, split);
  }

 private:
  const BasisGraph& graph_;
  Control& control_;
  Tableau start_;
  Walk<ShortNode> short_;
  Walk<TreeNode> general_;
  int short_credit_ = 3;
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

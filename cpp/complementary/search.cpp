#include "complementary/search.hpp"

#include <deque>
#include <optional>

#include "complementary/distance.hpp"
#include "complementary/exact_face.hpp"
#include "complementary/leaf.hpp"

namespace extremal::complementary {
namespace {

constexpr int kNone = -1;
// An exact node takes as much of the budget as this many in floating point.
constexpr uint64_t kExactNodeCost = 4;
// Past these, a branch becomes a leftover job instead of keeping a tableau.
constexpr size_t kMaxDepth = 400, kMaxHeldEntries = 1 << 23;

// What the floating-point and the exact walk of one job share.
struct Task {
  const System& system;
  Budget budget;
  Control& control;
  Job path;
  Findings findings;
  uint64_t doubts = 0;

  bool spent() const {
    const uint64_t work = findings.nodes + (kExactNodeCost - 1) * findings.exact_nodes;
    return work >= budget.nodes || findings.vertices.rows() >= budget.vertices;
  }
  // On very degenerate problems floating point only adds to the work.
  bool floats_pay() const { return doubts < 8 + (findings.nodes - findings.exact_nodes) / 16; }
};

// Records a decision, and lists the variables that it newly sets to zero. False if it contradicts
// an earlier one.
bool record(const System& system, int decision, States& states, std::vector<int>& zeros) {
  const auto set_zero = [&](int variable) {
    if (states[variable] == State::kPositive) return false;
    if (states[variable] == State::kOpen) zeros.push_back(variable);
    states[variable] = State::kZero;
    return true;
  };
  if (decision >= 0) return set_zero(decision);
  if (states[~decision] == State::kZero) return false;
  states[~decision] = State::kPositive;
  return std::ranges::all_of(system.partners[~decision], set_zero);
}

// A node shares the faces of its parent until it changes them.
template <class Face>
struct Node {
  void begin(const System& system, const States& first) {
    states = first;
    distances.assign(system.variables(), 0);
    own.resize(system.blocks.size());
    faces.clear();
    for (const Face& face : own) faces.push_back(&face);
    stale.assign(own.size(), true);
  }
  void inherit(const Node& parent) {
    states = parent.states;
    distances = parent.distances;
    faces = parent.faces;
    stale = parent.stale;
    own.resize(faces.size());
  }
  Face& change(int block) {
    if (faces[block] != &own[block]) own[block] = *faces[block];
    faces[block] = &own[block];
    stale[block] = true;
    return own[block];
  }
  void measure() {
    for (size_t block = 0; block < faces.size(); ++block) {
      if (std::exchange(stale[block], false)) faces[block]->measure(distances);
    }
  }

  States states;
  std::vector<double> distances;
  std::vector<const Face*> faces;
  std::vector<Face> own;
  std::vector<char> stale;
};

// The open pair to branch on, with the variable that is farther from zero first.
struct Branch {
  int variable = kNone, partner = kNone;
  bool violated = false;
};

// The pair that is hardest to satisfy on both sides closes its subtrees soonest.
Branch choose_branch(const System& system, const States& states,
                     const std::vector<double>& distances) {
  Branch best;
  double best_score = -1;
  for (const auto& [u, v] : system.pairs) {
    const auto [near, far] = std::minmax(distances[u], distances[v]);
    const double score = (near + 1e-100) * far;
    if (score <= best_score || states[u] == State::kZero || states[v] == State::kZero) continue;
    best_score = score;
    best = distances[u] >= distances[v] ? Branch{u, v, near > 0} : Branch{v, u, near > 0};
  }
  return best;
}

void search_exactly(Task& task, const States& states, const std::vector<char>& is_basic);

// A depth-first walk with faces of one kind.
template <class Face>
class Walk {
 public:
  explicit Walk(Task& task) : task_(task), system_(task.system), nodes_(1) {
    size_t entries = 1;
    for (const Block& block : system_.blocks)
      entries += block.matrix.rows() * block.matrix.stride();
    max_depth_ = std::clamp<size_t>(kMaxHeldEntries / entries, 2, kMaxDepth);
  }

  Node<Face>& root() { return nodes_.front(); }

  // Forces the listed variables to zero. True if this walk is to go on from the node.
  bool force(Node<Face>& node, std::vector<int>& zeros) {
    std::erase_if(zeros, [&](int v) { return face_of(node, v).drop_if_nonbasic(v); });
    for (int variable : zeros) {
      const Outcome outcome =
          face_of(node, variable).force_zero(variable, node.states, task_.control);
      if (outcome == Outcome::kUnsure) hand_over(node, true);
      if (outcome != Outcome::kFeasible) return false;
    }
    return true;
  }

  // The first branch of each node is explored in a copy, and the second in place.
  void explore(size_t depth) {
    Node<Face>& node = nodes_[depth];
    for (;;) {
      if (++task_.findings.nodes % 8 == 0) task_.control.poll();
      const std::optional<int> variable = branch_or_close(node);
      if (!variable) return;
      const size_t length = task_.path.size();
      if (depth + 1 >= max_depth_) {
        defer(*variable);
        if (!descend(node, ~*variable)) return;
        continue;
      }
      if (depth + 1 == nodes_.size()) nodes_.emplace_back();
      nodes_[depth + 1].inherit(node);
      if (descend(nodes_[depth + 1], ~*variable)) explore(depth + 1);
      task_.path.resize(length);
      if (!descend(node, *variable)) return;
    }
  }

 private:
  Face& face_of(Node<Face>& node, int variable) { return node.change(system_.block_of[variable]); }

  void defer(int decision) { task_.findings.leftover.emplace_back(task_.path).push_back(decision); }

  bool descend(Node<Face>& node, int decision) {
    if (task_.spent()) return defer(decision), false;
    task_.path.push_back(decision);
    return decide(node, decision);
  }

  bool decide(Node<Face>& node, int decision) {
    zeros_.clear();
    return record(system_, decision, node.states, zeros_) && force(node, zeros_);
  }

  void hand_over(const Node<Face>& node, bool in_doubt) {
    task_.doubts += in_doubt;
    std::vector<char> is_basic(system_.variables());
    for (const Face* face : node.faces) face->mark_basis(is_basic);
    search_exactly(task_, node.states, is_basic);
  }

  // The variable to branch on, or nothing once the node has been dealt with.
  std::optional<int> branch_or_close(Node<Face>& node);

  // Exact walks only.
  bool can_be_positive(Node<Face>& node, int variable) {
    return node.distances[variable] > 0 ||
           face_of(node, variable).can_be_positive(variable, task_.control);
  }

  Task& task_;
  const System& system_;
  std::deque<Node<Face>> nodes_;
  std::vector<int> zeros_;
  size_t max_depth_;
};

// Any branch is sound, so a wrong guess here costs time only.
template <>
std::optional<int> Walk<FloatFace>::branch_or_close(Node<FloatFace>& node) {
  node.measure();
  const Branch branch = choose_branch(system_, node.states, node.distances);
  const auto degenerate = [&](const FloatFace* face) {
    return face->looks_degenerate(node.states);
  };
  if (branch.variable == kNone) return hand_over(node, false), std::nullopt;
  if (!task_.floats_pay() || (!branch.violated && std::ranges::any_of(node.faces, degenerate))) {
    return hand_over(node, true), std::nullopt;
  }
  return branch.variable;
}

// Variables that vanish on the whole face are never branched on, and close the node if they were
// to be positive. Otherwise k degenerate pairs would give 2^k leaves.
template <>
std::optional<int> Walk<ExactFace>::branch_or_close(Node<ExactFace>& node) {
  ++task_.findings.exact_nodes;
  node.measure();
  for (int v = 0; v < system_.variables(); ++v) {
    if (node.states[v] == State::kPositive && !can_be_positive(node, v)) return std::nullopt;
  }
  for (;;) {
    const Branch branch = choose_branch(system_, node.states, node.distances);
    if (branch.variable == kNone) break;
    const int zero = !can_be_positive(node, branch.partner)    ? branch.partner
                     : !can_be_positive(node, branch.variable) ? branch.variable
                                                               : kNone;
    if (zero == kNone) return branch.variable;
    if (!decide(node, zero)) return std::nullopt;
  }
  report_leaf(system_, node.states, node.faces, task_.budget, task_.findings, task_.control);
  return std::nullopt;
}

bool start_faces(const System& system, const States& states, const std::vector<char>& is_basic,
                 std::vector<ExactFace>& faces, Control& control) {
  for (size_t k = 0; k < faces.size(); ++k) {
    if (faces[k].start(system.blocks[k], states, is_basic, control) == Outcome::kEmpty)
      return false;
  }
  return true;
}

void search_exactly(Task& task, const States& states, const std::vector<char>& is_basic) {
  Walk<ExactFace> walk(task);
  walk.root().begin(task.system, states);
  if (start_faces(task.system, states, is_basic, walk.root().own, task.control)) walk.explore(0);
}

}  // namespace

Search::Search(System system, bool use_floats, Control& control)
    : system_(std::move(system)), root_basis_(system_.variables()) {
  std::vector<ExactFace> faces(system_.blocks.size());
  feasible_ = start_faces(system_, system_.root, root_basis_, faces, control);
  if (!feasible_) return;
  for (const ExactFace& face : faces) face.mark_basis(root_basis_);
  if (!use_floats || !std::ranges::all_of(system_.blocks, RoundedBlock::suits)) return;
  for (const Block& block : system_.blocks) rounded_.emplace_back(block);
  for (const RoundedBlock& block : rounded_) {
    if (float_root_.emplace_back().start(block, system_.root, root_basis_, control)) continue;
    float_root_.clear();
    return;
  }
}

Findings Search::explore(const std::vector<Job>& jobs, Budget budget, Control& control) const {
  std::vector<Findings> parts(jobs.size());
  control.parallel_for(jobs.size(), [&](size_t k, int) {
    try {
      control.poll();
      parts[k] = run(jobs[k], budget, control);
    } catch (const TimeUp&) {
      parts[k].leftover = {jobs[k]};
    }
  });
  const Packed none(0, system_.unknowns + 1);
  Findings all{none, none, {}};
  for (Findings& part : parts) {
    all.vertices.append(part.vertices);
    all.rays.append(part.rays);
    // A driver takes jobs from the end, where the deepest should be.
    std::move(part.leftover.rbegin(), part.leftover.rend(), std::back_inserter(all.leftover));
    all.nodes += part.nodes;
    all.exact_nodes += part.exact_nodes;
  }
  return all;
}

Findings Search::run(const Job& job, Budget budget, Control& control) const {
  const Packed none(0, system_.unknowns + 1);
  Task task{system_, budget, control, job, {none, none, {}}};
  States states = system_.root;
  std::vector<int> zeros;
  const auto consistent = [&](int decision) { return record(system_, decision, states, zeros); };
  if (!feasible_ || !std::ranges::all_of(job, consistent)) return std::move(task.findings);
  if (float_root_.empty()) {
    search_exactly(task, states, root_basis_);
  } else {
    Walk<FloatFace> walk(task);
    walk.root().begin(system_, states);
    walk.root().own = float_root_;
    if (walk.force(walk.root(), zeros)) walk.explore(0);
  }
  return std::move(task.findings);
}

}  // namespace extremal::complementary

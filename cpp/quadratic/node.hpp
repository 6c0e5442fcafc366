// The work at one node of the tree of boxes.
#pragma once

#include <memory>

#include "quadratic/incumbent.hpp"
#include "quadratic/relaxation.hpp"

namespace extremal::quadratic {

struct Node {
  Box box;
  double bound;  // below the objective at every lean minimiser in the box
  std::shared_ptr<const WarmStart> start = nullptr;
  int failures = 0;  // how often the exact search has given up on the way here
};

// What all nodes share.
struct Setting {
  const Problem& problem;
  Reals inside;   // an interior point (1, x)
  double closed;  // a gap below this is left to the exact search
  Control& control;
};

// Bounds a node, narrows it, and then settles it exactly or splits it. The members stay valid
// when the time limit cuts `run` short.
struct Visit {
  void run(const Setting& setting);

  Node node;
  Incumbent incumbent;
  std::function<void(const Visit&)> report = nullptr;
  std::vector<Node> children = {};
  double work = 0;
};

}  // namespace extremal::quadratic

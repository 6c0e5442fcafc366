#include "faces/basis_walk.hpp"

#include <numeric>

namespace extremal {

BasisWalk BasisWalk::over_simplices(PackedView rows, Control& control) {
  Packed matrix(rows.rows, rows.columns + 1, rows.width);
  for (size_t i = 0; i < rows.rows; ++i)
    std::copy_n(rows.row(i), rows.stride(), matrix.entry(i, 1));
  Tableau start(matrix);
  std::fill(start.column_labels.begin(), start.column_labels.end(), -1);
  // With the last independent rows as the cobasis, each other row's own perturbation is the
  // largest.
  for (int row = start.rows() - 1; row >= 0; --row) {
    for (int column = 1; column < start.columns(); ++column) {
      if (start.column_labels[column] >= 0 || start.sign(row, column) == 0) continue;
      control.poll();
      start.pivot(row, column);
      start.drop_row(row);
      break;
    }
  }
  return BasisWalk(std::move(start), true);
}

BasisWalk BasisWalk::over_feasible_bases(PackedView rows, const std::vector<int>& basis,
                                         Control& control) {
  Tableau start(rows);
  std::fill(start.row_labels.begin(), start.row_labels.end(), -1);
  std::iota(start.column_labels.begin(), start.column_labels.end(), -1);
  for (int variable : basis) {
    control.poll();
    const auto& labels = start.column_labels;
    const int column = std::find(labels.begin(), labels.end(), variable) - labels.begin();
    int row = 0;
    while (start.row_labels[row] >= 0 || start.sign(row, column) == 0) ++row;
    start.pivot(row, column);
    start.drop_column(column);
  }
  return BasisWalk(std::move(start), false);
}

bool BasisWalk::next(Control& control) {
  if (seen_.empty()) {
    read_members();
    seen_.insert(members_);
    return true;
  }
  plan_moves();
  while (!moves_.empty()) {
    control.poll();
    const Move move = moves_.back();
    tableau_.pivot(move.row, move.column);
    if (!move.is_return) {
      moves_.back().is_return = true;
      read_members();
      return true;
    }
    moves_.pop_back();
  }
  read_members();
  return false;
}

void BasisWalk::read_members() {
  const auto& labels = is_lexicographic_ ? tableau_.column_labels : tableau_.row_labels;
  members_.assign(labels.begin() + is_lexicographic_, labels.end());
  std::sort(members_.begin(), members_.end());
}

void BasisWalk::plan_moves() {
  for (int column = 1; column < tableau_.columns(); ++column) {
    const int blocking = tableau_.ratio_test(column, 0);
    if (is_lexicographic_) {
      if (blocking != Tableau::kNone) plan(blocking, column);
      continue;
    }
    // Every tied row, and any entry at all in a row whose variable is zero.
    for (int row = 0; row < tableau_.rows(); ++row) {
      const int sign = tableau_.sign(row, column);
      if (sign != 0 && (tableau_.sign(row, 0) == 0 ||
                        (sign < 0 && tableau_.minor_sign(row, blocking, column, 0) == 0))) {
        plan(row, column);
      }
    }
  }
}

void BasisWalk::plan(int row, int column) {
  int in = tableau_.column_labels[column], out = tableau_.row_labels[row];
  if (is_lexicographic_) std::swap(in, out);
  std::vector<int> neighbour = members_;
  neighbour.erase(std::find(neighbour.begin(), neighbour.end(), out));
  neighbour.insert(std::lower_bound(neighbour.begin(), neighbour.end(), in), in);
  if (seen_.insert(std::move(neighbour)).second) moves_.push_back({row, column});
}

}  // namespace extremal

// Drop the arcs that a code as short as a chain cannot use, for chain after chain.
// proofs/kinds/tight_chain.py has the argument, and the same step in Python.
#pragma once

#include <utility>

#include "bits.hpp"

namespace eic {

class Pruning {
public:
  // Both have a set of blocks for each node. Each block has just one request.
  Pruning(const Rows &has, const Rows &needs, int blocks);

  // Use the chain in which these nodes take turns, if it has this length. Returns its length, and
  // how many arcs were dropped.
  std::pair<int, std::int64_t> prune(const std::vector<int> &order, int wanted);

  // By block, what its request is left to hold.
  const Rows &arcs() const { return arcs_; }

private:
  std::int64_t drop(int block, const Bits &pinned);

  Rows has_, needs_, arcs_;
  Rows onward_; // by block of the chain, where the paths from it through the chain lead
  std::vector<int> pins_, others_;
};

} // namespace eic

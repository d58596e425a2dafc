// Long chains in large sparse problems: a greedy chain, and then simulated annealing.
//
// The greedy chain always gives the turn to the node that closes the fewest blocks for each that it
// takes. A move of the annealing puts one more request into the chain, as early or as late as it
// can stand, and takes out those in its way (Galinier, Lemamou and Bouzidi).
#pragma once

#include <optional>

#include "random.hpp"
#include "requests.hpp"

namespace eic {

// The chance of accepting a loss of one request starts at `hot`, and ends each round below `cold`.
struct Cooling {
  double hot, cold;
};

class Annealing {
public:
  // Each block has a set of nodes.
  Annealing(const Rows &holders, const Rows &needers, Cooling cooling, Word seed);

  // Go on for about `work`, and return the order of nodes of a longer chain, if one was found.
  std::optional<std::vector<int>> run(Work work);

  // The order of nodes of the chain that the search is at.
  std::vector<int> current() const;

private:
  void start_greedily();
  void move();
  void cool();
  void add(int block, int node, double time);
  void remove(int block);
  void note();
  std::vector<int> in_order() const;

  const Requests requests_;
  const Cooling cooling_;
  Random random_;
  std::vector<std::vector<int>> held_; // by node
  Lists taken_;                        // the chain's blocks, by the node that takes them
  std::vector<int> taker_;             // by block
  std::vector<double> time_;           // by block: from 0 to 1, rising along the chain
  int length_ = 0, longest_ = 0;
  std::optional<std::vector<int>> found_;
  double chance_;
  std::int64_t moves_ = 0, moves_a_stage_;
  Work work_ = 0;

  std::vector<int> earlier_, later_, leaving_; // these are kept only to spare allocations
  std::vector<std::int64_t> seen_;             // by block: the last move that found it `earlier_`
};

} // namespace eic

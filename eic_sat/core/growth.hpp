// A clique cover of any size, one clique at a time.
//
// A clique grows by the request with the most neighbours among those that could still join. Of
// equal ones, it takes the one whose block has the fewest other chances: holders that still wait.
#pragma once

#include "random.hpp"
#include "requests.hpp"

namespace eic {

struct GrowthSettings {
  int breadth;        // about the most steps that one choice may take; past it, a sample is used
  bool richest_first; // cliques start from the blocks with the most chances, not the fewest
  bool merging;       // the requests for one block may share a clique
};

class Growth {
public:
  // Each block has a set of nodes. One of the `senders` must hold a whole clique, if any are given.
  Growth(Rows holders, const Rows &needers, Bits senders, GrowthSettings settings, Word seed);

  // Go on for about `work`. False once every request is covered.
  bool run(Work work);
  // The length of the whole cover, if it goes on as it has begun.
  double projected() const;
  // The blocks of each clique, ascending.
  const std::vector<std::vector<int>> &cliques() const { return cliques_; }

private:
  struct Candidate {
    int request, node, block;
  };

  void queue(int block);
  void grow(int request);
  void cover(const Candidate &member);
  void gather(const Candidate &first);
  void keep_neighbours(const Candidate &member);
  int sample();
  Candidate chosen();
  Candidate candidate(int request) const;

  const Requests requests_;
  const GrowthSettings settings_;
  const Rows holders_;
  Rows held_; // by node
  const Bits senders_;
  const bool central_;
  Random random_;
  Lists waiting_;                        // by node
  std::vector<std::vector<int>> starts_; // blocks by rank; of equal ones, the latest goes first
  int first_rank_ = 0;
  std::vector<int> chances_; // by block: its holders that still wait
  std::vector<std::vector<int>> cliques_;
  int covered_ = 0;
  Work work_ = 0;

  std::vector<Candidate> candidates_; // that could join the clique at hand
  Bits able_;                         // and who could send it
  std::vector<int> gathered_;         // kept only to spare allocations

  // These describe the sample of one choice. Its nodes are `joining_`, and numbered by `place_`.
  Bits joining_;
  std::vector<int> place_;
  std::vector<int> holding_, ends_; // for one candidate after another, the nodes that hold it
  std::vector<int> crossing_;       // by two nodes: the second's candidates that the first holds
  std::vector<int> copies_;         // by block: its candidates
};

} // namespace eic

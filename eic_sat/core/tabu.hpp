// Tabu search for a smaller clique cover, over partial covers (Bloechliger and Zufferey).
//
// The smallest clique is dissolved. A move puts an uncovered vertex into the clique where it
// displaces the fewest, and those may not return there for a while.
#pragma once

#include <memory>
#include <optional>

#include "bits.hpp"

namespace eic {

// A vertex is barred for `per_uncovered` times their number, plus a random part below `spread`.
struct Tenure {
  double per_uncovered;
  int spread;
};

class TabuThread;

// Independent searches from one cover, each on a thread of its own.
class Tabu {
public:
  // The vertices of a clique must have one of their `senders` in common, unless none are given.
  Tabu(Rows adjacency, Rows senders, Rows cover, Tenure tenure, const std::vector<Word> &seeds);
  Tabu(const Tabu &) = delete;
  ~Tabu();

  // Go on for about `work`, and return the smallest cover that was newly found.
  std::optional<Rows> run(Work work);

private:
  Rows adjacency_, senders_;
  std::vector<std::unique_ptr<TabuThread>> threads_;
};

} // namespace eic

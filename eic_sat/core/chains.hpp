// Beam search for chains. A turn takes some of the open blocks, and closes those and some others.
#pragma once

#include <utility>

#include "bits.hpp"

namespace eic {

class ChainSearch {
public:
  using Found = std::pair<std::int64_t, std::vector<int>>; // a worth, and the turns that give it

  // Each block that turn t takes is worth `worths[t]`, and each that stays open is worth `hope`.
  // The beam keeps `width` states, and the `kept` best chains of each number of turns are noted.
  ChainSearch(Rows takes, Rows closes, std::vector<int> worths, int hope, Bits open, int width,
              int kept, int threads);

  // Go on for about `work` on each thread. False once the search has ended.
  bool run(Work work);

  // The noted chains, by number of turns. With `best_only`, just those of the greatest worth.
  std::vector<Found> found(bool best_only) const;

private:
  struct State {
    Bits open, taken;
    std::int64_t worth;
    int step; // in `steps_`
  };
  struct Successor {
    std::int64_t worth, promise;
    int state, turn;
  };
  struct Step {
    int before, turn;
  };

  void expand(int state, std::vector<Successor> &successors) const;
  void advance();
  State made(const Successor &successor);

  Rows takes_, closes_;
  std::vector<int> worths_;
  int hope_, width_, kept_, threads_, expanded_ = 0;
  std::vector<State> beam_;
  std::vector<Successor> successors_;
  std::vector<Step> steps_;
  std::vector<std::pair<std::int64_t, int>> noted_; // a worth and a step
};

} // namespace eic

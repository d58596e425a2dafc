// Many long, light chains of a small problem, by simulated annealing.
//
// A move puts one more request into the chain, at the place where those in its way are worth least,
// and takes those out. Every chain that comes near the best one so far is noted.
#pragma once

#include <unordered_map>

#include "random.hpp"

namespace eic {

struct LightSettings {
  double hot, cold; // the loss that is accepted with the chance 1/e, as a round starts and ends
  int slack;        // how far below the best a chain may be, to be noted
};

class LightChains {
public:
  // Request i is for `blocks[i]`, its node holds `held[i]`, and its worth is positive.
  LightChains(const Rows &held, const std::vector<int> &blocks, std::vector<int> worths,
              LightSettings settings, Word seed);

  void run(Work work);

  // The `kept` best chains of each length, on different sets of blocks.
  std::vector<std::vector<int>> found(int kept) const;

private:
  struct Noted {
    int worth;
    std::vector<int> chain;
  };

  void move();
  void note();

  // The worth that request j loses by standing after i, or before it, in row i.
  std::vector<int> after_, before_;
  std::vector<int> worths_, chain_, next_;
  std::vector<char> inside_;
  std::vector<Word> marks_; // by request, a random word for its block
  LightSettings settings_;
  Random random_;
  double temperature_ = 0;
  int worth_ = 0, best_ = 0, floor_ = 0;
  std::size_t most_noted_; // then the worse ones go, and `floor_` keeps their like out
  std::unordered_map<Word, Noted> noted_; // by the sum of the marks
};

} // namespace eic

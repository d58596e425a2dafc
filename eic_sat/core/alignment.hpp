// Interference alignment: lower the rank that the neediest receivers must learn of a code.
//
// A sum of the columns of blocks that a receiver lacks but does not want is interference to it.
// Keeping only those sums of messages that cancel it saves that receiver one dimension. A step is
// taken only if every receiver can still tell the blocks that it wants from all else that it lacks.
#pragma once

#include "linear.hpp"
#include "random.hpp"

namespace eic {

class Alignment {
public:
  // For each receiver, the blocks that it lacks and, of those, the ones that it wants.
  Alignment(Rows code, Rows lacked, Rows wanted, Word seed);

  // Go on for about `work`. False once the neediest receiver cannot be helped.
  bool run(Work work);
  // The greatest rank that a receiver must learn, at first and after each step.
  const std::vector<int> &needs() const { return needs_; }
  // A basis of what is left after so many steps of the messages that lie within `store`.
  Rows remaining(int steps, Bits store) const;

private:
  // A vector has a bit for each message, and then a word of random tags. The tags of wanted columns
  // add up, so a dependency that involves one shows, but for a chance of one in 2^64.
  struct Receiver {
    Basis known; // the lacked columns, and the steps
    Bits unwanted;
    int need = 0;
  };

  void prepare();
  void step();
  bool take(const Bits &blocks);
  bool is_dependency(const Bits &reduced) const;

  const int width_, tag_; // the blocks, and the place of the tags' word
  const Rows code_, lacked_, wanted_;
  Rows columns_, steps_;
  Basis cancelled_; // the span of the steps
  Random random_;
  std::vector<Receiver> receivers_;
  std::vector<int> needs_, pending_; // the blocks left to the receiver that is being prepared
  int failures_ = 0;
  Work work_ = 0;
};

} // namespace eic

// Local search over linear codes: partial colouring, with vectors for colours.
//
// Each served block has a column c and a decoder x, with x.c = 1, and x.c' = 0 for the column c' of
// each other served block that its needers lack. A clique cover is the case in which all are unit
// vectors. A move serves one more block, at the price of at most two others. Now and then it adds a
// vector that costs nothing, which is what leads away from cliques to general codes.
// A block gains weight while it waits, and the lightest blocks give way.
#pragma once

#include <memory>
#include <optional>

#include "bits.hpp"

namespace eic {

struct WalkSettings {
  double mix;     // chance of adding a vector that costs nothing
  double revisit; // chance of moving a block that is served already
  double setback; // chance that two blocks give way to one, unless they far outweigh it
  double thin;    // chance of adding a vector that makes a column or decoder sparser
  double age;     // a block that has just arrived weighs 1 + this times as much
  double growth;  // of the weight that a block gains by waiting, in each move
  double rebase;  // chance of exchanging a message for another that a sender could send
};

class Walker;

// Independent walks from one code, each on a thread of its own.
class Walk {
public:
  static constexpr int kMostBlocks = 48 * kWordBits;

  // `lacked[b]` is what any needer of block b lacks, b included. Every message must lie within one
  // of the `stores`; with none, a server sends. There is a walk for each of the `seeds`.
  Walk(Rows lacked, Rows stores, Rows start, WalkSettings settings, const std::vector<Word> &seeds);
  Walk(const Walk &) = delete;
  ~Walk();

  // Go on for about `work`, and return the shortest code that was newly found.
  std::optional<Rows> run(Work work);

private:
  std::vector<std::unique_ptr<Walker>> walkers_;
};

} // namespace eic

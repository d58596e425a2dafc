// Check a refutation in binary LRAT. proofs/lrat.py is the same checker in Python, and explains it.
#pragma once

#include <string_view>

#include "bits.hpp"

namespace eic {

class LratChecker {
public:
  // Literals are as in DIMACS. The clauses get the numbers from 1.
  LratChecker(const std::vector<std::vector<int>> &clauses, int variables);

  // Take the next bytes of the proof, and say whether the empty clause has been derived.
  // Throws std::invalid_argument with the reason, when the proof is wrong.
  bool feed(std::string_view bytes);

private:
  // As the proof spells a literal or the number of a clause: doubled, and one more if negative.
  using Number = std::uint32_t;
  using Numbers = std::vector<Number>;

  void take_list();
  void derive(const Numbers &hints);
  const Numbers &known(Number id) const;

  std::vector<Numbers> clauses_; // by half of their id; a deleted one is empty
  std::vector<char> false_;      // by literal
  Numbers list_, lemma_, trail_;
  std::uint64_t value_ = 0;
  int shift_ = 0;
  bool awaits_hints_ = false, refuted_ = false;
};

} // namespace eic

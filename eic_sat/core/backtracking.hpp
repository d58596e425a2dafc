// An exhaustive search for a short code whose rows are all pinned, for C and D.
//
// Every decoder that a request could use is a bit in one long set, and every column that is not
// pinned is an affine space. Choosing a decoder is a linear equation on the columns that its node
// lacks, and a column rules out each decoder that none of its points suits.
// For D, what each sender could offer is in that set too. Some offer must have an odd product with
// each direction that the chosen offers miss, so such a direction is treated like a request.
// The search branches on whatever has the fewest values for the failures that it has caused.
#pragma once

#include <memory>
#include <optional>
#include <utility>

#include "bits.hpp"

namespace eic {

class Descent;

class Backtracking {
public:
  static constexpr int kMostRows = 15;
  using Request = std::pair<Word, int>; // the blocks held, and the one needed
  using Found = std::pair<std::vector<int>, std::vector<int>>; // the columns, and the decoders

  // Block `pins[i]` has unit column i. Each other block b lies within the first `rows[b]` rows, and
  // is left out when that is negative. The code must be spanned by vectors within the `stores`,
  // unless there are none.
  Backtracking(const std::vector<int> &pins, const std::vector<int> &rows,
               const std::vector<Request> &requests, const std::vector<Word> &stores);
  Backtracking(const Backtracking &) = delete;
  ~Backtracking();

  // Go on for about `work`. Returns the work done, or 0 once it has ended.
  Work run(Work work);

  // Once it has ended, nothing here means that there is no such code.
  std::optional<Found> found() const;

private:
  std::unique_ptr<Descent> descent_;
};

} // namespace eic

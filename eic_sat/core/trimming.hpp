// Cut a solver's LRAT log down to what its empty clause rests on. engines/proof_log.py has the same
// in Python, and explains it.
#pragma once

#include <string>
#include <string_view>

#include "bits.hpp"

namespace eic {

class Trimming {
public:
  // The log must outlive this. Throws std::invalid_argument if it is no whole refutation.
  Trimming(std::string_view log, std::uint32_t clauses, std::uint32_t units, std::size_t mark);

  // About so many more bytes of the trimmed proof, and none once it has ended.
  std::string next(std::size_t bytes);

private:
  struct Clause {
    std::size_t start = 0; // of its literals in the log; 0 for one that the log does not define
    std::uint32_t number = 0, last_use = 0; // it has no number yet, or never gets one
  };

  void index(std::uint32_t clauses, std::size_t mark);
  void find_uses();
  std::uint32_t read(std::size_t &place) const;
  std::size_t after_list(std::size_t place) const;

  std::string_view log_;
  std::vector<Clause> clauses_; // by their numbers in the log, up to the empty clause
  std::uint32_t given_, written_ = 0, numbered_;
};

} // namespace eic

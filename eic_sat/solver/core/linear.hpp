// Linear algebra over GF(2).
#pragma once

#include "bits.hpp"

namespace eic {

// A subspace, kept in echelon form.
class Basis {
public:
  explicit Basis(int width) : width_(width), row_at_(width, -1) {}

  // Extend the subspace, and say whether it grew.
  bool add(Bits vector);
  int rank() const { return length(rows_); }

private:
  int width_;
  Rows rows_;
  std::vector<int> row_at_; // by lowest bit
};

// Rewrites a basis to have fewer ones, by adding rows to each other.
class Thinning {
public:
  explicit Thinning(Rows rows);

  // Go on for about `work`. False once no addition helps.
  bool run(Work work);
  const Rows &rows() const { return rows_; }

private:
  Rows rows_;
  std::vector<int> weights_;
  int next_ = 0, unchanged_ = 0;
};

} // namespace eic

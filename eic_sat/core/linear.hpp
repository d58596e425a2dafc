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
  const Rows &rows() const { return rows_; }

  // Cancel the lowest one of a vector of the right width, while there is a row for it.
  Work reduce(Bits &vector) const {
    Work work = 40 + vector.size();
    for (int word = 0; word < vector.size(); ++word)
      while (vector.words[word]) {
        const int row = row_at_[word * kWordBits + lowest(vector.words[word])];
        if (row < 0)
          return work;
        add_words(&vector.words[word], &rows_[row].words[word], vector.size() - word);
        work += 25 + vector.size() - word;
      }
    return work;
  }
  // Cancel every one for which there is a row. Unlike `reduce`, this is a linear map.
  Work project(Bits &vector) const {
    Work work = 40 + vector.size();
    for (int word = 0; word < vector.size(); ++word)
      for (Word passed = 0; const Word left = vector.words[word] & ~passed; work += 3)
        if (const int row = row_at_[word * kWordBits + lowest(left)]; row < 0) {
          passed |= Word{1} << lowest(left);
        } else {
          add_words(&vector.words[word], &rows_[row].words[word], vector.size() - word);
          work += 25 + vector.size() - word;
        }
    return work;
  }
  Work insert(Bits vector) {
    const Work work = reduce(vector);
    if (const int pivot = vector.lowest(); pivot >= 0) {
      row_at_[pivot] = rank();
      rows_.push_back(std::move(vector));
    }
    return work;
  }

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

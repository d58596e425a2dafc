#include "linear.hpp"

#include "machine.hpp"

namespace eic {

bool Basis::add(Bits vector) {
  vector = fitted(std::move(vector), width_);
  int pivot = vector.lowest();
  vectorized([&] {
    for (; pivot >= 0 && row_at_[pivot] >= 0; pivot = vector.lowest())
      vector ^= rows_[row_at_[pivot]];
  });
  if (pivot < 0)
    return false;
  row_at_[pivot] = rank();
  rows_.push_back(std::move(vector));
  return true;
}

Thinning::Thinning(Rows rows) {
  const int width = width_of(rows);
  rows_ = fitted(std::move(rows), width);
  for (const Bits &row : rows_)
    weights_.push_back(row.count());
}

bool Thinning::run(Work work) {
  const int rows = length(rows_);
  vectorized([&] {
    for (; work > 0 && unchanged_ < rows; next_ = (next_ + 1) % rows) {
      Bits &row = rows_[next_];
      ++unchanged_;
      for (int other = 0; other < rows; ++other)
        if (const int saved = 2 * row.shared(rows_[other]) - weights_[other];
            saved > 0 && other != next_) {
          row ^= rows_[other];
          weights_[next_] -= saved;
          unchanged_ = 0;
        }
      work -= Work{rows} * (4 + row.size());
    }
  });
  return unchanged_ < rows;
}

} // namespace eic

#include "linear.hpp"

#include "machine.hpp"

namespace eic {

bool Basis::add(Bits vector) {
  const int before = rank();
  vectorized([&] { insert(fitted(std::move(vector), width_)); });
  return rank() > before;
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

#include "alignment.hpp"

#include "machine.hpp"

namespace eic {

namespace {
constexpr int kMostFailures = 30; // in a row
constexpr int kLeastShared = 6;   // blocks that are interference to several receivers at once
} // namespace

Alignment::Alignment(Rows code, Rows lacked, Rows wanted, Word seed)
    : width_(width_of(code)), tag_(words_for(length(code))), code_(fitted(std::move(code), width_)),
      lacked_(trimmed(std::move(lacked), width_)), wanted_(trimmed(std::move(wanted), width_)),
      columns_(width_, no_bits((tag_ + 1) * kWordBits)), cancelled_((tag_ + 1) * kWordBits),
      random_(seed) {
  if (lacked_.size() != wanted_.size() || lacked_.empty())
    throw std::invalid_argument("each of one or more receivers lacks and wants a set of blocks");
  for (int row = 0; row < length(code_); ++row)
    code_[row].each([&](int block) { columns_[block].flip(row); });
}

bool Alignment::run(Work work) {
  vectorized([&] {
    for (work_ = work; work_ > 0 && failures_ < kMostFailures;)
      length(receivers_) < length(lacked_) || !pending_.empty() ? prepare() : step();
  });
  return failures_ < kMostFailures;
}

bool Alignment::is_dependency(const Bits &reduced) const {
  const int pivot = reduced.lowest();
  return pivot < 0 || pivot >= tag_ * kWordBits;
}

void Alignment::prepare() {
  if (pending_.empty()) {
    const int index = length(receivers_);
    receivers_.push_back({Basis((tag_ + 1) * kWordBits), lacked_[index] - wanted_[index]});
    lacked_[index].each([&](int block) { pending_.push_back(block); });
    return;
  }
  Receiver &receiver = receivers_.back();
  Bits column = columns_[pending_.back()];
  column.words[tag_] = receiver.unwanted.test(pending_.back()) ? 0 : random_.word();
  pending_.pop_back();
  work_ -= receiver.known.reduce(column);
  if (!is_dependency(column))
    receiver.known.insert(std::move(column)), ++receiver.need;
}

// While it can, a step helps several of the neediest receivers at once.
void Alignment::step() {
  std::vector<std::pair<double, int>> order;
  for (int index = 0; index < length(receivers_); ++index)
    order.emplace_back(random_.uniform() - receivers_[index].need, index);
  std::sort(order.begin(), order.end());
  work_ -= 50 * length(order);
  const Receiver &first = receivers_[order[0].second];
  if (length(needs_) == length(steps_))
    needs_.push_back(first.need);
  Bits blocks = first.unwanted;
  for (int place = 1; place < length(order) && failures_ < kMostFailures / 2; ++place)
    if (const Receiver &other = receivers_[order[place].second];
        blocks.shared(other.unwanted) >= kLeastShared << failures_ / 3 &&
        other.need + 2 + first.need / 16 > first.need)
      blocks &= other.unwanted;
  for (Word &word : blocks.words)
    word &= random_.word();
  failures_ = take(blocks) ? 0 : failures_ + 1;
}

bool Alignment::take(const Bits &blocks) {
  Bits sum = no_bits((tag_ + 1) * kWordBits);
  blocks.each([&](int block) { sum ^= columns_[block], work_ -= 4 + tag_ / 3; });
  work_ -= cancelled_.reduce(sum);
  if (!sum.any())
    return false;
  Rows reduced;
  for (const Receiver &receiver : receivers_) {
    work_ -= receiver.known.reduce(reduced.emplace_back(sum));
    if (is_dependency(reduced.back()) && reduced.back().any())
      return false;
  }
  for (int index = 0; index < length(receivers_); ++index)
    if (reduced[index].any())
      receivers_[index].known.insert(std::move(reduced[index]));
    else
      --receivers_[index].need;
  cancelled_.insert(sum);
  steps_.push_back(std::move(sum));
  return true;
}

// Eliminate on rows that hold a message's product with each step, and then its blocks.
Rows Alignment::remaining(int steps, Bits store) const {
  if (steps < 0 || steps > length(steps_))
    throw std::invalid_argument("there were not so many steps");
  store = trimmed({std::move(store)}, width_)[0];
  const int front = words_for(steps);
  Basis basis(front * kWordBits + width_);
  Rows found;
  vectorized([&] {
    for (int row = 0; row < length(code_); ++row) {
      if (!code_[row].within(store))
        continue;
      Bits vector = no_bits(steps);
      for (int index = 0; index < steps; ++index)
        vector.put(index, steps_[index].test(row));
      vector.words.insert(vector.words.end(), code_[row].words.begin(), code_[row].words.end());
      basis.reduce(vector);
      if (const int pivot = vector.lowest(); pivot >= front * kWordBits)
        found.push_back(Bits{{vector.words.begin() + front, vector.words.end()}});
      else
        basis.insert(std::move(vector));
    }
  });
  return found;
}

} // namespace eic

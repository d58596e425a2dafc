#include "chains.hpp"

#include <set>
#include <tuple>

#include "machine.hpp"

namespace eic {
namespace {

constexpr Work kWorthAThread = 200'000;
constexpr int kMostRepeats = 8; // successors looked at for each one that is wanted

// Offer the items to `accept`, the greatest first, until it has taken `wanted`.
template <class Item, class Less, class Accept>
void take_best(std::vector<Item> &items, int wanted, Less less, Accept accept) {
  const auto end = items.begin() + std::min(length(items), kMostRepeats * wanted);
  const auto greater = [&](const Item &a, const Item &b) { return less(b, a); };
  std::nth_element(items.begin(), end, items.end(), greater);
  std::sort(items.begin(), end, greater);
  for (auto item = items.begin(); item != end && wanted > 0; ++item)
    wanted -= accept(*item);
}

} // namespace

ChainSearch::ChainSearch(Rows takes, Rows closes, std::vector<int> worths, int hope, Bits open,
                         int width, int kept, int threads)
    : worths_(std::move(worths)), hope_(hope), width_(width), kept_(kept), threads_(threads) {
  if (takes.size() != closes.size() || takes.size() != worths_.size() ||
      std::min({width, kept, threads}) < 1)
    throw std::invalid_argument("a chain search needs whole turns, and positive sizes");
  const int blocks = std::max({width_of(takes), width_of(closes), open.size() * kWordBits});
  takes_ = fitted(std::move(takes), blocks);
  closes_ = fitted(std::move(closes), blocks);
  for (int turn = 0; turn < length(takes_); ++turn)
    closes_[turn] |= takes_[turn];
  beam_.push_back({fitted(std::move(open), blocks), no_bits(blocks), 0, -1});
}

bool ChainSearch::run(Work work) {
  while (work > 0 && !beam_.empty()) {
    const Work each = 1 + Work{length(takes_)} * (20 + beam_[0].open.size());
    const Work waiting = length(beam_) - expanded_;
    const auto threads =
        static_cast<int>(std::clamp<Work>(waiting * each / kWorthAThread, 1, threads_));
    const auto states = static_cast<int>(std::min(waiting, threads * (1 + work / each)));
    std::vector<std::vector<Successor>> lists(threads);
    in_parallel(threads, [&](int thread) {
      for (int state = thread; state < states; state += threads)
        expand(expanded_ + state, lists[thread]);
    });
    for (const auto &list : lists)
      successors_.insert(successors_.end(), list.begin(), list.end());
    expanded_ += states;
    work -= each * states / threads;
    if (expanded_ == length(beam_))
      advance();
  }
  return !beam_.empty();
}

void ChainSearch::expand(int state, std::vector<Successor> &successors) const {
  const State &from = beam_[state];
  const int open = from.open.count();
  for (int turn = 0; turn < length(takes_); ++turn)
    if (const std::int64_t gain = from.open.shared(takes_[turn])) {
      const std::int64_t worth = from.worth + gain * worths_[turn];
      const std::int64_t left = open - from.open.shared(closes_[turn]);
      successors.push_back({worth, left ? worth + left * hope_ : INT64_MIN, state, turn});
    }
}

// The orders are total, so neither the threads nor the standard library affect the result.
void ChainSearch::advance() {
  const auto by = [](std::int64_t Successor::*score) {
    return [score](const Successor &a, const Successor &b) {
      return std::tie(a.*score, b.state, b.turn) < std::tie(b.*score, a.state, a.turn);
    };
  };
  std::set<std::vector<Word>> taken, open;
  take_best(successors_, kept_, by(&Successor::worth), [&](const Successor &successor) {
    State state = made(successor);
    const bool fresh = taken.insert(std::move(state.taken.words)).second;
    if (fresh)
      noted_.emplace_back(state.worth, state.step);
    return fresh;
  });
  std::vector<State> next;
  take_best(successors_, width_, by(&Successor::promise), [&](const Successor &successor) {
    State state = made(successor);
    const bool fresh = state.open.any() && open.insert(state.open.words).second;
    if (fresh)
      next.push_back(std::move(state));
    else
      steps_.pop_back();
    return fresh;
  });
  beam_ = std::move(next);
  successors_.clear();
  expanded_ = 0;
}

ChainSearch::State ChainSearch::made(const Successor &successor) {
  const State &from = beam_[successor.state];
  steps_.push_back({from.step, successor.turn});
  return {from.open - closes_[successor.turn], from.taken | (from.open & takes_[successor.turn]),
          successor.worth, length(steps_) - 1};
}

std::vector<ChainSearch::Found> ChainSearch::found(bool best_only) const {
  std::vector<Found> chains;
  const auto best = std::max_element(noted_.begin(), noted_.end());
  for (const auto &[worth, last] : noted_)
    if (!best_only || worth == best->first) {
      std::vector<int> turns;
      for (int step = last; step >= 0; step = steps_[step].before)
        turns.push_back(steps_[step].turn);
      chains.emplace_back(worth, std::vector<int>(turns.rbegin(), turns.rend()));
    }
  return chains;
}

} // namespace eic

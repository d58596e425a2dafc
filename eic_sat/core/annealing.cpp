#include "annealing.hpp"

#include <queue>
#include <tuple>
#include <utility>

namespace eic {
namespace {

constexpr double kCooling = 0.9; // of the chance, from one stage to the next
constexpr double kNarrowest = 1e-12;

} // namespace

Annealing::Annealing(const Rows &holders, const Rows &needers, Cooling cooling, Word seed)
    : requests_(holders, needers), cooling_(cooling), random_(seed), held_(requests_.nodes),
      taken_(requests_.nodes, requests_.blocks()), taker_(holders.size(), -1),
      time_(holders.size()), chance_(cooling.cold), moves_a_stage_(2 * length(requests_.all)),
      seen_(holders.size(), -1) {
  if (requests_.all.empty())
    throw std::invalid_argument("a chain needs a request");
  for (int block = 0; block < requests_.blocks(); ++block)
    for (const int node : requests_.holders[block])
      held_[node].push_back(block);
  start_greedily();
}

// Of equal nodes, the one that was touched last goes first, so that the chain grows in one place.
void Annealing::start_greedily() {
  std::vector<std::vector<int>> needs(requests_.nodes);
  for (const auto &[node, block] : requests_.all)
    needs[node].push_back(block);
  std::vector<int> gains, losses, touched, stamps(requests_.nodes);
  for (int node = 0; node < requests_.nodes; ++node) {
    gains.push_back(length(needs[node]));
    losses.push_back(length(held_[node]));
    touched.push_back(node);
  }
  std::vector<bool> closed(requests_.blocks());
  const auto close = [&](int block) {
    closed[block] = true;
    for (const int node : requests_.holders[block])
      --losses[node], touched.push_back(node);
    for (int request = requests_.first[block]; request < requests_.first[block + 1]; ++request)
      --gains[requests_.all[request].node], touched.push_back(requests_.all[request].node);
  };
  std::priority_queue<std::tuple<double, int, int>> queue;
  int turn = 0;
  const auto weigh_touched = [&] {
    ++turn;
    for (const int node : std::exchange(touched, {}))
      if (std::exchange(stamps[node], turn) != turn && gains[node])
        queue.emplace(-static_cast<double>(losses[node]) / gains[node], turn, node);
  };
  for (weigh_touched(); !queue.empty(); weigh_touched()) {
    const auto [score, stamp, node] = queue.top();
    queue.pop();
    if (stamp != stamps[node])
      continue;
    for (const int block : needs[node])
      if (!closed[block])
        close(block), add(block, node, (length_ + 1.0) / (requests_.blocks() + 1));
    for (const int block : held_[node])
      if (!closed[block])
        close(block);
  }
}

std::optional<std::vector<int>> Annealing::run(Work work) {
  note();
  for (work_ = work; work_ > 0;) {
    move();
    if (++moves_ % moves_a_stage_ == 0)
      cool();
  }
  note();
  return std::exchange(found_, std::nullopt);
}

// Each round takes twice as long as the one before.
void Annealing::cool() {
  if ((chance_ *= kCooling) < cooling_.cold) {
    chance_ = cooling_.hot;
    moves_a_stage_ *= 2;
  }
}

void Annealing::move() {
  const auto [node, block] = requests_.all[random_.below(length(requests_.all))];
  work_ -= 10;
  if (taker_[block] == node)
    return;
  int room = 1; // for requests that leave
  while (random_.chance(chance_))
    ++room;
  earlier_.clear(), later_.clear(), leaving_.clear();
  if (taker_[block] >= 0)
    leaving_.push_back(block);
  for (const int other : held_[node])
    if (taker_[other] >= 0)
      earlier_.push_back(other), seen_[other] = moves_;
  for (const int holder : requests_.holders[block])
    for (const int other : taken_[holder])
      if (seen_[other] == moves_)
        leaving_.push_back(other), seen_[other] = -1;
      else
        later_.push_back(other);
  work_ -= 20 + length(held_[node]) + 2 * length(requests_.holders[block]) +
           4 * (length(earlier_) + length(later_));
  if (length(leaving_) > room)
    return;
  double low = 0, high = 1;
  const auto pass_earlier = [&] {
    for (const int other : earlier_)
      if (seen_[other] == moves_)
        time_[other] < high ? void(low = std::max(low, time_[other])) : leaving_.push_back(other);
  };
  const auto pass_later = [&] {
    for (const int other : later_)
      time_[other] > low ? void(high = std::min(high, time_[other])) : leaving_.push_back(other);
  };
  random_.below(2) ? (pass_earlier(), pass_later()) : (pass_later(), pass_earlier());
  if (length(leaving_) > room)
    return;
  if (high - low < kNarrowest) {
    int place = 0;
    for (const int other : in_order())
      time_[other] = ++place / (length_ + 1.0);
    work_ -= 100 * Work{length_};
    return;
  }
  if (length(leaving_) > 1)
    note();
  for (const int other : leaving_)
    remove(other);
  add(block, node, low + (high - low) * (0.1 + 0.8 * random_.uniform()));
}

void Annealing::add(int block, int node, double time) {
  taken_.add(node, block);
  taker_[block] = node, time_[block] = time, ++length_;
}

void Annealing::remove(int block) {
  taken_.remove(taker_[block], block);
  taker_[block] = -1, --length_;
}

std::vector<int> Annealing::current() const {
  std::vector<int> nodes;
  std::vector<bool> listed(requests_.nodes);
  for (const int block : in_order())
    if (!listed[taker_[block]])
      listed[taker_[block]] = true, nodes.push_back(taker_[block]);
  return nodes;
}

void Annealing::note() {
  if (length_ <= longest_)
    return;
  longest_ = length_;
  found_ = current();
  work_ -= 80 * Work{length_} + requests_.blocks();
}

std::vector<int> Annealing::in_order() const {
  std::vector<int> blocks;
  for (int block = 0; block < requests_.blocks(); ++block)
    if (taker_[block] >= 0)
      blocks.push_back(block);
  std::sort(blocks.begin(), blocks.end(),
            [&](int a, int b) { return std::tie(time_[a], a) < std::tie(time_[b], b); });
  return blocks;
}

} // namespace eic

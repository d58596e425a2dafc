#include "growth.hpp"

#include <tuple>

#include "machine.hpp"

namespace eic {
namespace {

constexpr int kLeastLooks = 8; // at the requests of each holder

} // namespace

Growth::Growth(Rows holders, const Rows &needers, Bits senders, GrowthSettings settings, Word seed)
    : requests_(holders, needers), settings_(settings),
      holders_(fitted(std::move(holders), requests_.nodes)),
      held_(requests_.nodes, no_bits(requests_.blocks())),
      senders_(trimmed({senders}, requests_.nodes)[0]), central_(!senders.any()), random_(seed),
      waiting_(requests_.nodes, length(requests_.all)), starts_(requests_.nodes + 1),
      chances_(requests_.blocks()), gathered_(requests_.all.size()), place_(requests_.nodes),
      copies_(requests_.blocks()) {
  std::vector<int> shuffled(requests_.all.size());
  for (int request = 0; request < length(shuffled); ++request) {
    const int place = random_.below(request + 1);
    shuffled[request] = shuffled[place];
    shuffled[place] = request;
  }
  for (const int request : shuffled)
    waiting_.add(requests_.all[request].node, request);
  for (int block = 0; block < requests_.blocks(); ++block)
    for (const int node : requests_.holders[block]) {
      held_[node].flip(block);
      chances_[block] += !waiting_[node].empty();
    }
  for (const int request : shuffled)
    queue(requests_.all[request].block);
}

void Growth::queue(int block) {
  const int rank = settings_.richest_first ? requests_.nodes - chances_[block] : chances_[block];
  starts_[rank].push_back(block);
  first_rank_ = std::min(first_rank_, rank);
}

bool Growth::run(Work work) {
  vectorized([&] {
    for (work_ = work; work_ > 0 && covered_ < length(requests_.all); work_ -= 10) {
      while (starts_[first_rank_].empty())
        ++first_rank_;
      const int block = starts_[first_rank_].back();
      starts_[first_rank_].pop_back();
      for (int request = requests_.first[block]; request < requests_.first[block + 1]; ++request)
        if (waiting_.holds(request)) {
          grow(request);
          break;
        }
    }
  });
  return covered_ < length(requests_.all);
}

// A node that waits for nothing more is no chance for the blocks that it holds.
void Growth::cover(const Candidate &member) {
  waiting_.remove(member.node, member.request);
  ++covered_;
  if (waiting_[member.node].empty())
    held_[member.node].each([&](int block) {
      --chances_[block], work_ -= 5;
      if (!settings_.richest_first)
        queue(block);
    });
}

double Growth::projected() const {
  return length(cliques_) * static_cast<double>(length(requests_.all)) / std::max(1, covered_);
}

void Growth::grow(int request) {
  Candidate member = candidate(request);
  able_ = senders_ & holders_[member.block];
  gather(member);
  std::vector<int> blocks;
  for (;; member = chosen()) {
    cover(member);
    blocks.push_back(member.block);
    able_ &= holders_[member.block];
    work_ -= 50 + Work{length(candidates_)} * (central_ ? 5 : 10 + able_.size() / 4);
    keep_neighbours(member);
    if (candidates_.empty())
      break;
  }
  std::sort(blocks.begin(), blocks.end());
  blocks.erase(std::unique(blocks.begin(), blocks.end()), blocks.end());
  cliques_.push_back(std::move(blocks));
}

// This loop and the next take most of the time, so they keep a candidate without branching.
void Growth::keep_neighbours(const Candidate &member) {
  const Bits &held = held_[member.node], &holders = holders_[member.block];
  int kept = 0;
  for (const Candidate other : candidates_) {
    bool fits = int{held.test(other.block)} & int{holders.test(other.node)};
    fits |= settings_.merging & (other.block == member.block) & (other.node != member.node);
    candidates_[kept] = other;
    kept += central_ ? fits : fits && !able_.avoids(holders_[other.block]);
  }
  candidates_.resize(kept);
}

void Growth::gather(const Candidate &first) {
  const std::vector<int> &holders = requests_.holders[first.block];
  const int most = std::max(kLeastLooks, settings_.breadth / (1 + length(holders)));
  const Bits &held = held_[first.node];
  int kept = 0;
  for (const int node : holders) {
    const std::vector<int> &waiting = waiting_[node];
    const int looks = std::min(length(waiting), most);
    const int *request = waiting.data() + random_.below(length(waiting) - looks + 1);
    for (int look = 0; look < looks; ++look) {
      gathered_[kept] = request[look];
      kept += held.test(requests_.all[request[look]].block);
    }
    work_ -= 10 + 3 * looks;
  }
  for (int same = requests_.first[first.block]; same < requests_.first[first.block + 1]; ++same)
    if (settings_.merging && waiting_.holds(same))
      gathered_[kept++] = same;
  candidates_.resize(kept);
  for (int index = 0; index < kept; ++index)
    candidates_[index] = candidate(gathered_[index]);
}

// Move a random sample to the front of the candidates, note its nodes, and return its size.
int Growth::sample() {
  const int count = length(candidates_);
  joining_ = no_bits(requests_.nodes);
  int size = 0;
  for (Work left = settings_.breadth; size < count && left > 0; ++size) {
    std::swap(candidates_[size], candidates_[size + random_.below(count - size)]);
    joining_.put(candidates_[size].node, true);
    left -= 4 + std::min(size, length(requests_.holders[candidates_[size].block]));
  }
  return size;
}

// Neighbours are counted by node, which takes one pass over the holders instead of all pairs.
Growth::Candidate Growth::chosen() {
  const int size = sample();
  int nodes = 0;
  joining_.each([&](int node) { place_[node] = nodes++; });
  crossing_.assign(static_cast<std::size_t>(nodes) * nodes, 0);
  holding_.clear(), ends_.clear();
  for (int index = 0; index < size; ++index) {
    const auto [request, node, block] = candidates_[index];
    for (int word = 0; word < joining_.size(); ++word)
      for (Word rest = joining_.words[word] & holders_[block].words[word]; rest; rest &= rest - 1) {
        holding_.push_back(place_[word * kWordBits + lowest(rest)]);
        ++crossing_[holding_.back() * nodes + place_[node]];
      }
    ends_.push_back(length(holding_));
    ++copies_[block];
  }
  std::tuple<int, int, int> best{-1, 0, 0};
  for (int index = 0, at = 0; index < size; ++index) {
    const auto [request, node, block] = candidates_[index];
    int neighbours = settings_.merging ? copies_[block] : 0;
    for (const int *row = &crossing_[place_[node] * nodes]; at < ends_[index]; ++at)
      neighbours += row[holding_[at]];
    best = std::max(best, {neighbours, -chances_[block], index});
  }
  for (int index = 0; index < size; ++index)
    copies_[candidates_[index].block] = 0;
  work_ -= Work{size} * (40 + joining_.size()) + 5 * Work{length(holding_)} + nodes * nodes / 8;
  return candidates_[std::get<2>(best)];
}

Growth::Candidate Growth::candidate(int request) const {
  return {request, requests_.all[request].node, requests_.all[request].block};
}

} // namespace eic

#include "pruning.hpp"

#include "machine.hpp"

namespace eic {

Pruning::Pruning(const Rows &has, const Rows &needs, int blocks) {
  if (blocks < 0 || has.size() != needs.size())
    throw std::invalid_argument("each node has and needs some blocks");
  has_ = fitted(has, blocks), needs_ = fitted(needs, blocks);
  onward_ = arcs_ = Rows(blocks, no_bits(blocks));
  for (int node = 0; node < length(has_); ++node)
    needs_[node].each([&](int block) { arcs_[block] = has_[node]; });
}

std::pair<int, std::int64_t> Pruning::prune(const std::vector<int> &order, int wanted) {
  Bits pinned = no_bits(length(arcs_)), closed = pinned;
  std::vector<int> chain;
  for (const int node : order) {
    if (node < 0 || node >= length(has_))
      throw std::invalid_argument("an order has a node out of range");
    if (const Bits gain = needs_[node] - closed; gain.any()) {
      gain.each([&](int block) { chain.push_back(block); });
      pinned |= gain;
      (closed |= gain) |= has_[node];
    }
  }
  std::int64_t dropped = 0;
  if (length(chain) == wanted)
    vectorized([&] {
      for (const int block : chain) {
        onward_[block] = arcs_[block];
        (arcs_[block] & pinned).each([&](int pin) { onward_[block] |= onward_[pin]; });
      }
      for (int block = 0; block < length(arcs_); ++block)
        dropped += pinned.test(block) ? 0 : drop(block, pinned);
    });
  return {length(chain), dropped};
}

std::int64_t Pruning::drop(int block, const Bits &pinned) {
  Bits &arcs = arcs_[block];
  pins_.clear(), others_.clear();
  arcs.each([&](int other) { (pinned.test(other) ? pins_ : others_).push_back(other); });
  if (length(others_) > arcs.size()) { // then whole words are quicker than single bits
    Bits usable = pinned;
    for (const int pin : pins_)
      usable |= onward_[pin];
    return length(pins_) + length(others_) - (arcs &= usable).count();
  }
  std::int64_t dropped = 0;
  for (const int other : others_)
    if (std::none_of(pins_.begin(), pins_.end(), [&](int pin) { return onward_[pin].test(other); }))
      arcs.flip(other), ++dropped;
  return dropped;
}

} // namespace eic

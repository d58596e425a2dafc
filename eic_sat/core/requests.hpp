// Who holds and who needs each block, as lists, for problems too large for a table of all pairs.
#pragma once

#include "bits.hpp"

namespace eic {

struct Requests {
  struct Request {
    int node, block;
  };

  // Both arguments have a set of nodes for each block.
  Requests(const Rows &holding, const Rows &needing)
      : nodes(std::max(width_of(holding), width_of(needing))), holders(holding.size()) {
    if (holding.size() != needing.size())
      throw std::invalid_argument("each block needs its holders and its needers");
    for (int block = 0; block < blocks(); ++block) {
      first.push_back(length(all));
      holding[block].each([&](int node) { holders[block].push_back(node); });
      needing[block].each([&](int node) {
        if (std::binary_search(holders[block].begin(), holders[block].end(), node))
          throw std::invalid_argument("a node holds a block that it needs");
        all.push_back({node, block});
      });
    }
    first.push_back(length(all));
  }
  int blocks() const { return length(holders); }

  int nodes;
  std::vector<std::vector<int>> holders; // by block
  std::vector<Request> all;
  std::vector<int> first; // by block, where its requests start in `all`; and then their end
};

// Disjoint lists of numbers, from which any number can be taken out at once.
class Lists {
public:
  Lists(int lists, int numbers) : lists_(lists), place_(numbers, -1) {}

  const std::vector<int> &operator[](int list) const { return lists_[list]; }
  bool holds(int number) const { return place_[number] >= 0; }
  void add(int list, int number) {
    place_[number] = length(lists_[list]);
    lists_[list].push_back(number);
  }
  void remove(int list, int number) {
    const int last = lists_[list].back();
    lists_[list][place_[last] = place_[number]] = last;
    lists_[list].pop_back();
    place_[number] = -1;
  }

private:
  std::vector<std::vector<int>> lists_;
  std::vector<int> place_;
};

} // namespace eic

#include "tiny.hpp"

#include <map>

namespace eic {
namespace {

using Request = Backtracking::Request;
using Group = unsigned; // a set of requests
constexpr Work kStartWork = 3000;
struct OutOfWork {};

// A basis of the rows' span in which each vector lies within a store.
TinyCode sent(const std::vector<Word> &rows, const std::vector<Word> &stores) {
  std::vector<Word> span{0}, basis;
  for (const Word row : rows)
    for (int i = length(span); i--;)
      span.push_back(span[i] ^ row);
  TinyCode code;
  for (const Word vector : span) {
    const auto holds = [&](Word store) { return !(vector & ~store); };
    const auto store = std::find_if(stores.begin(), stores.end(), holds);
    Word rest = vector;
    for (const Word other : basis)
      rest = std::min(rest, rest ^ other);
    if (rest && store != stores.end()) {
      basis.push_back(rest);
      code.emplace_back(static_cast<int>(store - stores.begin()), vector);
    }
  }
  return code;
}

class Tiny {
public:
  Tiny(const std::vector<Request> &requests, Work work)
      : requests_(requests), work_(work), blocks_(1u << requests.size()), chain_(blocks_.size()) {
    std::vector<Word> barred(blocks_.size()); // the blocks that cannot follow a group in a chain
    std::vector<char> is_chain(blocks_.size());
    is_chain[0] = true;
    for (Group group = 1; group < blocks_.size(); ++group) {
      const auto &[held, needed] = requests[lowest(group)];
      blocks_[group] = blocks_[group & (group - 1)] | Word{1} << needed;
      barred[group] = barred[group & (group - 1)] | held | Word{1} << needed;
      for (Group left = group; left && !is_chain[group]; left &= left - 1) {
        const Group rest = group ^ 1u << lowest(left);
        is_chain[group] = is_chain[rest] && !(barred[rest] >> requests[lowest(left)].second & 1);
        if (count(chain_[rest]) > count(chain_[group]))
          chain_[group] = chain_[rest];
      }
      if (is_chain[group])
        chain_[group] = blocks_[group];
    }
  }

  Group everyone() const { return static_cast<Group>(blocks_.size() - 1); }

  // The rows of a shortest code for the group, spanned within the stores if there are any.
  std::vector<Word> rows(Group group, const std::vector<Word> &stores) {
    const Word chain = chain_[group], others = blocks_[group] ^ chain;
    for (int extra = 0; extra < count(others); ++extra)
      for (Word more = 0; more != others; more = (more - others) & others)
        if (count(more) == extra)
          if (auto found = pinned(group, chain | more, stores))
            return *found;
    std::vector<Word> plain;
    for (Word left = blocks_[group]; left; left &= left - 1)
      plain.push_back(Word{1} << lowest(left));
    return plain;
  }

  TinyCode tasks(const std::vector<Word> &stores) {
    std::vector<int> sender(blocks_.size(), -1), total(blocks_.size());
    std::vector<Group> task(blocks_.size());
    std::vector<int> price(blocks_.size());
    for (Group group = 1; group <= everyone(); ++group) {
      price[group] = count(chain_[group]);
      for (int store = length(stores); store--;)
        if (!(blocks_[group] & ~stores[store]))
          sender[group] = store;
    }
    for (std::map<Group, std::vector<Word>> solved;;) {
      for (Group group = 1; group <= everyone(); ++group) {
        const Group first = 1u << lowest(group), rest = group ^ first;
        task[group] = first, total[group] = 1 + total[rest];
        for (Group more = rest; more; more = (more - 1) & rest)
          if (const Group own = first | more;
              sender[own] >= 0 && price[own] + total[group ^ own] < total[group])
            task[group] = own, total[group] = price[own] + total[group ^ own];
        spend(Work{2} << count(rest));
      }
      TinyCode code;
      for (Group left = everyone(); left; left ^= task[left]) {
        const auto [entry, fresh] = solved.try_emplace(task[left]);
        if (fresh)
          price[task[left]] = length(entry->second = rows(task[left], {}));
        for (const Word row : entry->second)
          code.emplace_back(sender[task[left]], row);
      }
      if (length(code) == total[everyone()])
        return code;
    }
  }

private:
  std::optional<std::vector<Word>> pinned(Group group, Word unit, const std::vector<Word> &stores) {
    std::vector<int> pins, within(kMostTinyRequests, -1);
    std::vector<Request> requests;
    for (; unit; unit &= unit - 1)
      pins.push_back(lowest(unit));
    for (; group; group &= group - 1)
      within[requests.emplace_back(requests_[lowest(group)]).second] = length(pins);
    Backtracking search(pins, within, requests, stores);
    spend(kStartWork);
    while (const Work done = search.run(work_ + 1))
      spend(done);
    const auto found = search.found();
    if (!found)
      return std::nullopt;
    std::vector<Word> code(pins.size());
    for (int row = 0; row < length(pins); ++row)
      for (int block = 0; block < kMostTinyRequests; ++block)
        code[row] |= static_cast<Word>(found->first[block] >> row & 1) << block;
    return code;
  }

  void spend(Work work) {
    if ((work_ -= work) < 0)
      throw OutOfWork{};
  }

  const std::vector<Request> &requests_;
  Work work_;
  std::vector<Word> blocks_, chain_; // by group: its blocks, and those of a longest chain in it
};

} // namespace

std::optional<TinyCode> shortest_code(const std::vector<Request> &requests,
                                      const std::vector<Word> &stores, bool one_sender, Work work) {
  Word stored = stores.empty() && !one_sender ? ~Word{0} : 0;
  for (const Word store : stores)
    stored |= store;
  const auto fits = [&](const Request &request) {
    const auto &[held, needed] = request;
    return needed >= 0 && needed < kMostTinyRequests && (stored & ~held) >> needed & 1;
  };
  if (length(requests) > kMostTinyRequests || !std::all_of(requests.begin(), requests.end(), fits))
    throw std::invalid_argument("too many requests, or one that cannot be served");
  try {
    Tiny tiny(requests, work);
    if (one_sender)
      return tiny.tasks(stores);
    const std::vector<Word> rows = tiny.rows(tiny.everyone(), stores);
    if (!stores.empty())
      return sent(rows, stores);
    TinyCode code;
    for (const Word row : rows)
      code.emplace_back(-1, row);
    return code;
  } catch (const OutOfWork &) {
    return std::nullopt;
  }
}

} // namespace eic

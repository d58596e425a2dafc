// Shorten a code by sending sums of its messages, each new to as many receivers as it can be.
//
// The given messages are the items. Each receiver sees only the blocks that it lacks, and in the
// end it can work out all that the items would have told it. With single blocks for items, this is
// the repair of a lossy broadcast, or cooperative data exchange.
#pragma once

#include <utility>

#include "linear.hpp"
#include "random.hpp"

namespace eic {

class Exchange {
public:
  // Every item, like every sum that is sent, must lie within one of the senders' `stores`. A sum
  // starts from `noise` random items, and takes on as few more as it can.
  Exchange(Rows items, Rows lacked, Rows stores, int noise, Word seed);

  // Before the first `run`: each receiver has `heard` a set of these `earlier` messages already.
  void start_from(Rows earlier, Rows heard);

  // Go on for about `work`. False once every receiver is served.
  bool run(Work work);
  // The code will have at least this many messages.
  int least_length() const;
  // The place of each message's store, and its blocks.
  const std::vector<std::pair<int, Bits>> &messages() const { return messages_; }

private:
  // The items as one receiver sees them, modulo all that it has heard.
  struct Receiver {
    int need = 0, words = 0;
    std::vector<int> items, slot; // those that it could ever learn from, and their places
    std::vector<Word> views;      // `words` for each of them
    std::vector<Word> folds;      // a bit for each position in a word at which a view may have a 1
    Bits fresh;                   // the items that are still new to it
  };
  struct Sum {
    Bits items;
    std::vector<Word> hashes; // of each receiver's view
  };

  void prepare();
  void send();
  void compose(const Bits &store, const std::vector<int> &reached, Sum &sum);
  void repair(const Bits &store, const std::vector<int> &reached, Sum &sum);
  void solve_for(const std::vector<int> &receivers, const Bits &store, Sum &sum);
  void toggle(int item, Sum &sum);
  void hear(int receiver, const std::vector<int> &items, Word hash);
  template <class Served> std::int64_t shortfall(Served served) const;
  Word &hash(int item, int receiver) {
    return hashes_[static_cast<std::size_t>(item) * lacked_.size() + receiver];
  }

  int width_;
  const int noise_;
  Rows items_, lacked_, stores_; // a store is kept as a set of items
  Random random_;
  std::vector<Receiver> receivers_;
  // A random linear hash of each view. It only guides the choice of sums.
  std::vector<Word> hashes_;
  std::vector<int> waiting_; // the receivers that are not served yet, the neediest first
  std::vector<std::pair<int, Bits>> messages_;
  Rows earlier_, heard_;
  // Of the receiver that is being prepared: what it has heard, and the items modulo that.
  Basis known_, seen_;
  int earlier_seen_ = 0;
  Rows visible_;
  std::vector<int> slots_; // kept only to spare allocations
  Work work_ = 0;
};

} // namespace eic

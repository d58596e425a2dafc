#include "exchange.hpp"

#include <tuple>

#include "machine.hpp"

namespace eic {

namespace {
constexpr int kCandidates = 24; // items that are weighed for each term of a sum
constexpr int kSenders = 4;     // that are tried for one message
constexpr int kEquations = 8;   // that are tried for one receiver
} // namespace

Exchange::Exchange(Rows items, Rows lacked, Rows stores, int noise, Word seed)
    : width_(width_of(items)), noise_(noise), items_(fitted(std::move(items), width_)),
      lacked_(std::move(lacked)), random_(seed), hashes_(items_.size() * lacked_.size()),
      known_(width_), seen_(width_) {
  Bits held = no_bits(length(items_));
  for (const Bits &store : trimmed(std::move(stores), width_)) {
    stores_.push_back(no_bits(length(items_)));
    for (int item = 0; item < length(items_); ++item)
      stores_.back().put(item, items_[item].within(store));
    held |= stores_.back();
  }
  if (held.count() < length(items_))
    throw std::invalid_argument("an item lies within no store");
}

void Exchange::start_from(Rows earlier, Rows heard) {
  if (heard.size() != lacked_.size() || !receivers_.empty() || !visible_.empty())
    throw std::invalid_argument("each receiver needs the set that it heard, before any run");
  heard_ = fitted(std::move(heard), length(earlier));
  width_ = std::max(width_, width_of(earlier));
  earlier_ = fitted(std::move(earlier), width_);
  items_ = fitted(std::move(items_), width_);
  known_ = seen_ = Basis(width_);
}

bool Exchange::run(Work work) {
  const auto unprepared = [&] { return length(receivers_) < length(lacked_); };
  vectorized([&] {
    for (work_ = work; work_ > 0 && (unprepared() || !waiting_.empty());)
      unprepared() ? prepare() : send();
  });
  return unprepared() || !waiting_.empty();
}

int Exchange::least_length() const {
  int most = 0;
  for (const Receiver &receiver : receivers_)
    most = std::max(most, receiver.need);
  return length(messages_) + most;
}

// A view keeps only the pivots of the items' span, which is enough to tell its members apart.
void Exchange::prepare() {
  const int index = length(receivers_);
  lacked_[index].words.resize(width_ / kWordBits);
  if (earlier_seen_ < length(earlier_)) {
    if (const int message = earlier_seen_++; heard_[index].test(message))
      work_ -= known_.insert(earlier_[message] & lacked_[index]);
    return;
  }
  if (length(visible_) < length(items_)) {
    Bits &item = visible_.emplace_back(items_[visible_.size()] & lacked_[index]);
    if (known_.rank())
      work_ -= known_.project(item);
    work_ -= seen_.insert(item);
    return;
  }
  Receiver &receiver = receivers_.emplace_back();
  Bits pivots = no_bits(width_);
  std::vector<int> place(width_);
  std::vector<Word> random;
  for (const Bits &row : seen_.rows()) {
    pivots.flip(row.lowest());
    place[row.lowest()] = receiver.need++;
    random.push_back(random_.word());
  }
  receiver.words = words_for(receiver.need);
  receiver.slot.assign(items_.size(), -1);
  receiver.fresh = no_bits(length(items_));
  for (int item = 0; item < length(items_); ++item)
    if (visible_[item].meets(pivots)) {
      receiver.slot[item] = length(receiver.items);
      receiver.items.push_back(item);
      receiver.fresh.flip(item);
      Bits view = no_bits(receiver.need);
      Word fold = 0;
      (visible_[item] & pivots).each([&](int block) {
        view.flip(place[block]);
        fold |= Word{1} << place[block] % kWordBits;
        hash(item, index) ^= random[place[block]];
        work_ -= 3;
      });
      receiver.views.insert(receiver.views.end(), view.words.begin(), view.words.end());
      receiver.folds.push_back(fold);
    }
  work_ -= Work{length(items_)} * (20 + pivots.size());
  if (receiver.need)
    waiting_.push_back(index);
  known_ = seen_ = Basis(width_);
  earlier_seen_ = 0;
  visible_.clear();
}

// How bad it is to serve only these: by the greatest need that is passed over, then by how many.
template <class Served> std::int64_t Exchange::shortfall(Served served) const {
  std::int64_t worst = 0, missed = 0;
  for (const int receiver : waiting_) {
    if (receivers_[receiver].need < worst)
      break;
    if (!served(receiver))
      worst = receivers_[receiver].need, ++missed;
  }
  return worst << 32 | missed;
}

void Exchange::send() {
  std::stable_sort(waiting_.begin(), waiting_.end(),
                   [&](int a, int b) { return receivers_[a].need > receivers_[b].need; });
  std::vector<std::tuple<std::int64_t, Word, int>> senders;
  for (int sender = 0; sender < length(stores_); ++sender) {
    const auto reaches = [&](int r) { return !receivers_[r].fresh.avoids(stores_[sender]); };
    if (std::any_of(waiting_.begin(), waiting_.end(), reaches))
      senders.emplace_back(shortfall(reaches), random_.word(), sender);
  }
  if (senders.empty())
    throw std::logic_error("no sender has anything new for a receiver that still waits");
  work_ -= 2 * Work{length(stores_) + 30} * length(waiting_);
  std::sort(senders.begin(), senders.end());
  std::tuple<std::int64_t, int, Sum> best{INT64_MAX, -1, {}};
  for (int attempt = 0; attempt < kSenders; ++attempt) {
    const auto &[hope, tie, sender] = senders[std::min(attempt, length(senders) - 1)];
    if (hope >= std::get<0>(best))
      break;
    std::vector<int> reached;
    for (const int receiver : waiting_)
      if (!receivers_[receiver].fresh.avoids(stores_[sender]))
        reached.push_back(receiver);
    Sum sum{no_bits(length(items_)), std::vector<Word>(lacked_.size())};
    compose(stores_[sender], reached, sum);
    repair(stores_[sender], reached, sum);
    const std::int64_t missed = shortfall([&](int r) { return sum.hashes[r] != 0; });
    if (missed < std::get<0>(best))
      best = {missed, sender, std::move(sum)};
  }
  const Sum &sum = std::get<2>(best);
  std::vector<int> items;
  Bits blocks = no_bits(width_);
  sum.items.each([&](int item) { items.push_back(item), blocks ^= items_[item]; });
  messages_.emplace_back(std::get<1>(best), std::move(blocks));
  for (const int receiver : waiting_)
    hear(receiver, items, sum.hashes[receiver]);
  const auto served = [&](int receiver) { return receivers_[receiver].need == 0; };
  waiting_.erase(std::remove_if(waiting_.begin(), waiting_.end(), served), waiting_.end());
}

// For each receiver that the sum tells nothing yet, add the item that does most good.
void Exchange::compose(const Bits &store, const std::vector<int> &reached, Sum &sum) {
  for (int terms = std::min(noise_, store.count()); terms > 0; --terms)
    toggle(random_.member(store), sum);
  const int receivers = length(lacked_), most = receivers_[waiting_[0]].need;
  std::vector<std::int64_t> weights(receivers);
  for (const int receiver : reached)
    weights[receiver] = 1 + (64 >> std::min(2 * (most - receivers_[receiver].need), 7));
  const auto worth = [&](auto is_new) {
    std::int64_t total = 0;
    for (int receiver = 0; receiver < receivers; ++receiver)
      total += is_new(receiver) ? weights[receiver] : 0;
    work_ -= 30 + store.size() + receivers / 2;
    return total;
  };
  for (const int receiver : reached) {
    if (sum.hashes[receiver])
      continue;
    const Bits useful = receivers_[receiver].fresh & store;
    std::pair best{worth([&](int r) { return sum.hashes[r] != 0; }), -1};
    for (int tries = std::min(kCandidates, 2 * useful.count()); tries > 0; --tries) {
      const int item = random_.member(useful);
      const Word *added = &hash(item, 0), *present = sum.hashes.data();
      if (const auto total = worth([&](int r) { return present[r] != added[r]; });
          total > best.first)
        best = {total, item};
    }
    if (best.second >= 0)
      toggle(best.second, sum);
  }
}

// Where single items do not help, solve for the receivers that are missed, and then for those too
// that this loses.
void Exchange::repair(const Bits &store, const std::vector<int> &reached, Sum &sum) {
  std::vector<int> chosen;
  for (Bits marked = no_bits(length(lacked_));;) {
    const int before = length(chosen);
    chosen.clear();
    for (const int receiver : reached)
      if (marked.test(receiver) || !sum.hashes[receiver])
        marked.put(receiver, true), chosen.push_back(receiver);
    if (length(chosen) == before)
      return;
    solve_for(chosen, store, sum);
  }
}

// Each receiver, in turn, asks that some random parity of its view be odd.
void Exchange::solve_for(const std::vector<int> &receivers, const Bits &store, Sum &sum) {
  struct Equation {
    Bits items;
    int pivot;
    bool odd;
  };
  std::vector<Equation> system;
  for (const int receiver : receivers)
    for (int attempt = 0; attempt < kEquations; ++attempt) {
      Word parity = random_.word();
      if (const Word now = sum.hashes[receiver]; now && !attempt && !(count(now & parity) & 1))
        parity ^= Word{1} << lowest(now);
      Equation fresh{no_bits(length(items_)), -1, true};
      (receivers_[receiver].fresh & store).each([&](int item) {
        fresh.items.put(item, count(hash(item, receiver) & parity) & 1);
        work_ -= 4;
      });
      if (!fresh.items.any()) { // one parity in two is even on all that the sender could add
        --attempt;
        continue;
      }
      for (const Equation &earlier : system)
        if (fresh.items.test(earlier.pivot))
          fresh.items ^= earlier.items, fresh.odd ^= earlier.odd;
      work_ -= 100 + length(system) * (3 + store.size() / 4);
      if (fresh.items.any()) {
        fresh.pivot = random_.member(fresh.items);
        system.push_back(std::move(fresh));
        break;
      }
      if (!fresh.odd)
        break;
    }
  for (auto equation = system.rbegin(); equation != system.rend(); ++equation)
    if (equation->items.dot(sum.items) != equation->odd)
      toggle(equation->pivot, sum);
}

void Exchange::toggle(int item, Sum &sum) {
  sum.items.flip(item);
  const Word *added = &hash(item, 0);
  for (int receiver = 0; receiver < length(lacked_); ++receiver)
    sum.hashes[receiver] ^= added[receiver];
  work_ -= 30 + length(lacked_) / 2;
}

void Exchange::hear(int index, const std::vector<int> &items, Word heard_hash) {
  Receiver &receiver = receivers_[index];
  const int words = receiver.words;
  const auto view = [&](int slot) {
    return &receiver.views[static_cast<std::size_t>(slot) * words];
  };
  Bits heard{std::vector<Word>(words)};
  for (const int item : items)
    if (receiver.slot[item] >= 0)
      add_words(heard.words.data(), view(receiver.slot[item]), words);
  work_ -= 50 + length(items) * (2 + words / 2) + length(receiver.items);
  const int pivot = heard.lowest();
  if (pivot < 0)
    return;
  --receiver.need;
  Word fold = 0;
  for (const Word word : heard.words)
    fold |= word;
  const int first = pivot / kWordBits, bit = pivot % kWordBits;
  // Passes without branches let the processor fetch many views at once.
  slots_.resize(receiver.items.size());
  int likely = 0, sure = 0;
  for (int slot = 0; slot < length(slots_); ++slot) {
    slots_[likely] = slot;
    likely += receiver.folds[slot] >> bit & 1;
  }
  for (int place = 0; place < likely; ++place) {
    slots_[sure] = slots_[place];
    sure += view(slots_[place])[first] >> bit & 1;
  }
  for (int place = 0; place < sure; ++place) {
    const int slot = slots_[place];
    add_words(view(slot) + first, heard.words.data() + first, words - first);
    receiver.folds[slot] |= fold;
    if (!(hash(receiver.items[slot], index) ^= heard_hash))
      receiver.fresh.put(receiver.items[slot], false);
  }
  work_ -= 5 * likely + sure * (20 + words);
}

} // namespace eic

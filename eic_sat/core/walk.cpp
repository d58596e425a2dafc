#include "walk.hpp"

#include <limits>

#include "machine.hpp"
#include "random.hpp"

namespace eic {

class Walker {
public:
  virtual ~Walker() = default;
  virtual void run(Work work) = 0;
  std::optional<Rows> found;
};

namespace {

template <int N> class SizedWalker final : public Walker {
  using Set = FixedBits<N>; // of blocks, or of rows
  struct Sum {
    Set blocks, rows;
  };
  // Sums of rows that vanish on some blocks, and sums that do so but for one or two.
  struct Choices {
    std::vector<Set> free;
    std::vector<Sum> costly;
  };
  struct Move {
    Set displaced, decoder, column;
    double price = std::numeric_limits<double>::infinity();
  };
  static constexpr Work kStepWork = 6 + N;
  static constexpr double kLargestGain = 1e50, kLeastWeight = 1e-100, kNoise = 0.2;
  static constexpr double kMostLoss = 3; // the weight that a setback displaces, over what it serves

public:
  SizedWalker(const Rows &lacked, const Rows &stores, const Rows &start, WalkSettings settings,
              Word seed)
      : settings_(settings), random_(seed), blocks_(length(lacked)), lacked_(fixed(lacked)),
        lacking_(blocks_), columns_(fixed(start)), decoders_(start.size()), senders_(blocks_),
        arrival_(blocks_), weights_(blocks_, 1), sums_(blocks_) {
    for (int block = 0; block < blocks_; ++block) {
      everything_.flip(block);
      lacked_[block].each([&](int other) { lacking_[other].flip(block); });
    }
    for (const Set &store : fixed(stores)) {
      store.each([&](int block) { senders_[block].push_back(length(missing_)); });
      missing_.push_back(everything_ - store);
    }
  }

  void run(Work work) override {
    vectorized([&] {
      for (work_ = work; work_ > 0 && length(columns_) > 1;)
        if (decoded_ < blocks_)
          find_decoder(decoded_++);
        else if (served_ == everything_)
          drop_a_row();
        else if (!missing_.empty() && random_.chance(settings_.rebase))
          rebase();
        else
          move();
    });
  }

private:
  static std::vector<Set> fixed(const Rows &rows) {
    std::vector<Set> sets(rows.size());
    for (int i = 0; i < length(rows); ++i)
      std::copy(rows[i].words.begin(), rows[i].words.end(), sets[i].words.begin());
    return sets;
  }

  // A block stays unserved when its needers cannot share one decoder in the starting code.
  void find_decoder(int block) {
    eliminate(columns_, lacked_[block], all_rows(), for_decoder_);
    find_costly(1, for_decoder_);
    for (const Sum &sum : for_decoder_.costly)
      if (sum.blocks.test(block)) {
        write(decoders_, block, sum.rows);
        served_.flip(block);
      }
  }

  void drop_a_row() {
    int best = 0;
    double fewest = blocks_ + 1;
    for (int row = 0; row < length(columns_); ++row) {
      const int users = std::min(columns_[row].count(), decoders_[row].count());
      if (const double score = users + random_.uniform(); score < fewest)
        fewest = score, best = row;
    }
    const bool by_column = columns_[best].count() < decoders_[best].count();
    served_ -= by_column ? columns_[best] : decoders_[best];
    columns_.erase(columns_.begin() + best);
    decoders_.erase(decoders_.begin() + best);
    work_ -= 2 * kStepWork * length(columns_);
    report_if_complete();
  }

  void report_if_complete() {
    if (!(served_ == everything_))
      return;
    found.emplace();
    for (const Set &row : columns_)
      found->push_back(Bits{{row.words.begin(), row.words.end()}});
  }

  // The span stays the same, and so do the served blocks. But other blocks can join the new
  // message.
  void rebase() {
    const Set &lacked = missing_[random_.below(length(missing_))];
    eliminate(columns_, lacked & served_, all_rows(), for_decoder_);
    Set rows, message;
    for (const Set &sendable : for_decoder_.free)
      if (random_.chance(0.5))
        rows ^= sendable;
    if (!rows.any())
      return;
    const int replaced = random_.member(rows);
    rows.each([&](int row) { message ^= columns_[row]; });
    if (message.shared(served_) > columns_[replaced].shared(served_))
      return;
    rows.flip(replaced);
    rows.each([&](int row) { decoders_[row] ^= decoders_[replaced]; });
    columns_[replaced] = message;
  }

  void move() {
    const bool revisit = served_.any() && random_.chance(settings_.revisit);
    const int block = random_.member(revisit ? served_ : everything_ - served_);
    Set others = served_;
    others.put(block, false);
    if (!revisit)
      gain_weight(block);
    const int most = !revisit && random_.chance(settings_.setback) ? 2 : 1;
    eliminate(columns_, others & lacked_[block], all_rows(), for_decoder_);
    find_costly(most, for_decoder_);
    eliminate(decoders_, others & lacking_[block], open_rows(block, others), for_column_);
    find_costly(most, for_column_);
    Move best;
    if (!choose(most, weights_[block], best))
      return;
    if (!revisit)
      arrival_[block] = static_cast<double>(++moves_);
    const Set decoder = varied(best.decoder, best.column, for_decoder_.free);
    write(decoders_, block, decoder);
    write(columns_, block, varied(best.column, decoder, for_column_.free));
    served_ = others - best.displaced;
    served_.flip(block);
    report_if_complete();
  }

  // The gain grows, so that old weights fade.
  void gain_weight(int block) {
    weights_[block] += gain_;
    gain_ *= 1 + settings_.growth;
    if (gain_ > kLargestGain) {
      for (double &weight : weights_)
        weight /= gain_;
      gain_ = 1;
    }
  }

  // Sparing a block that has just arrived keeps the walk from going back and forth.
  bool choose(int most, double worth, Move &best) {
    bool possible = false;
    const auto offer = [&](const Set &displaced, const Set &decoder, const Set &column) {
      work_ -= kStepWork / 2;
      if (!decoder.dot(column))
        return;
      double weight = 0;
      displaced.each([&](int other) {
        const double stay = static_cast<double>(moves_) - arrival_[other];
        weight += weights_[other] * (1 + settings_.age / (1 + stay));
      });
      work_ -= kStepWork;
      if (most > 1 && displaced.count() > 1) { // a setback is taken whenever it is allowed
        if (weight > kMostLoss * worth)
          return;
        weight = 0;
      }
      if (const double price = (weight + kLeastWeight) * (1 + kNoise * random_.uniform());
          price < best.price)
        best = {displaced, decoder, column, price};
      possible = true;
    };
    for (const Set &decoder : for_decoder_.free)
      for (const Set &column : for_column_.free)
        offer(Set{}, decoder, column);
    if (possible)
      return true;
    for (const Sum &decoder : for_decoder_.costly) {
      for (const Set &column : for_column_.free)
        offer(decoder.blocks, decoder.rows, column);
      if (most > 1 || decoder.blocks.meets(last_costly_))
        for (const Sum &column : for_column_.costly) {
          work_ -= kStepWork / 2;
          if (const Set both = decoder.blocks | column.blocks; both.count() <= most)
            offer(both, decoder.rows, column.rows);
        }
    }
    for (const Sum &column : for_column_.costly)
      for (const Set &decoder : for_decoder_.free)
        offer(column.blocks, decoder, column.rows);
    return possible;
  }

  // Thin a vector out, since dense ones block later moves; then, rarely, add something.
  Set varied(Set vector, const Set &partner, const std::vector<Set> &free) {
    const Set *extra = nullptr;
    int candidates = 0;
    for (const Set &other : free)
      if (!other.dot(partner)) {
        if (2 * vector.shared(other) > other.count() && random_.chance(settings_.thin))
          vector ^= other;
        if (random_.below(++candidates) == 0)
          extra = &other;
      }
    return extra && random_.chance(settings_.mix) ? vector ^ *extra : vector;
  }

  void write(std::vector<Set> &rows, int block, const Set &vector) {
    for (int row = 0; row < length(rows); ++row)
      rows[row].put(block, vector.test(row));
    work_ -= length(rows);
  }

  Set all_rows() const {
    Set rows;
    for (int word = 0, left = length(columns_); left > 0; ++word, left -= kWordBits)
      rows.words[word] = left < kWordBits ? (Word{1} << left) - 1 : ~Word{0};
    return rows;
  }

  // The messages that could take in this block and still be sent.
  Set open_rows(int block, const Set &served) {
    if (missing_.empty())
      return all_rows();
    Set rows;
    for (int row = 0; row < length(columns_); ++row) {
      const Set message = columns_[row] & served;
      for (const int sender : senders_[block]) {
        work_ -= 1 + N / 4;
        if (!message.meets(missing_[sender])) {
          rows.flip(row);
          break;
        }
      }
    }
    return rows;
  }

  // Bring the `usable` rows, cut down to the blocks `on`, into echelon form in `sums_`.
  void eliminate(const std::vector<Set> &rows, const Set &on, const Set &usable, Choices &choices) {
    choices.free.clear();
    pivots_ = Set{};
    usable.each([&](int row) {
      Sum sum{rows[row] & on, Set{}};
      sum.rows.flip(row);
      int pivot = sum.blocks.lowest();
      for (; pivot >= 0 && pivots_.test(pivot); pivot = sum.blocks.lowest())
        add(sum, sums_[pivot]);
      work_ -= kStepWork;
      if (pivot < 0)
        return choices.free.push_back(sum.rows);
      pivots_.flip(pivot);
      sums_[pivot] = sum;
    });
  }

  // In reduced echelon form, every sum that leaves a single block is a row.
  void find_costly(int most, Choices &choices) {
    choices.costly.clear();
    order_.clear();
    pivots_.each([&](int pivot) { order_.push_back(pivot); });
    Set later;
    last_costly_ = Set{};
    for (auto pivot = order_.rbegin(); pivot != order_.rend(); ++pivot) {
      Sum &sum = sums_[*pivot];
      (sum.blocks & later).each([&](int other) { add(sum, sums_[other]); });
      later.flip(*pivot);
      work_ -= kStepWork;
      if (sum.blocks.count() <= most) {
        choices.costly.push_back(sum);
        last_costly_ |= sum.blocks;
      }
    }
  }

  void add(Sum &sum, const Sum &other) {
    sum.blocks ^= other.blocks;
    sum.rows ^= other.rows;
    work_ -= kStepWork;
  }

  const WalkSettings settings_;
  Random random_;
  const int blocks_;
  std::vector<Set> lacked_, lacking_;
  std::vector<Set> columns_, decoders_; // row i holds entry i of every column, or decoder
  std::vector<Set> missing_;            // by sender
  std::vector<std::vector<int>> senders_;
  std::vector<double> arrival_, weights_;
  double gain_ = 1;
  Set everything_, served_;
  int decoded_ = 0;
  std::int64_t moves_ = 0;
  Work work_ = 0;

  std::vector<Sum> sums_; // by pivot; this and the rest are kept only to spare allocations
  Set pivots_, last_costly_;
  std::vector<int> order_;
  Choices for_decoder_, for_column_;
};

template <int N, int... Larger, class... Arguments>
std::unique_ptr<Walker> narrowest(int blocks, const Arguments &...arguments) {
  if constexpr (sizeof...(Larger) > 0)
    if (words_for(blocks) > N)
      return narrowest<Larger...>(blocks, arguments...);
  return std::make_unique<SizedWalker<N>>(arguments...);
}

} // namespace

Walk::Walk(Rows lacked, Rows stores, Rows start, WalkSettings settings,
           const std::vector<Word> &seeds) {
  const int blocks = length(lacked);
  if (blocks > kMostBlocks || length(start) > blocks || seeds.empty())
    throw std::invalid_argument("a walk needs a seed, and rows <= blocks <= its limit");
  for (Rows *rows : {&lacked, &stores, &start})
    *rows = fitted(std::move(*rows), blocks);
  for (const Word seed : seeds)
    walkers_.push_back(narrowest<1, 2, 4, 8, 16, words_for(kMostBlocks)>(blocks, lacked, stores,
                                                                         start, settings, seed));
}

Walk::~Walk() = default;

std::optional<Rows> Walk::run(Work work) { return shortest_after(walkers_, work); }

} // namespace eic

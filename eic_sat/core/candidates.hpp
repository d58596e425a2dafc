// The decoders and offers that backtracking chooses among, laid out so that all are tested at once.
#pragma once

#include "backtracking.hpp"

namespace eic {

using Vector = std::uint16_t;   // a bit for each row
constexpr Vector kOne = 0x8000; // the constant term: of a point, or of an equation
constexpr int kLanes = Backtracking::kMostRows + 1, kPoint = kLanes - 1;
using Chunk = FixedBits<4>;

// An affine space: a point, and in the other lanes its directions or zeros.
struct Space {
  std::array<Vector, kLanes> lanes{};

  explicit Space(int rows = 0) {
    for (int row = 0; row < rows; ++row)
      lanes[row] = static_cast<Vector>(1 << row);
    lanes[kPoint] = kOne;
  }
  Vector point() const { return lanes[kPoint] ^ kOne; }

  // Keep the points that satisfy the equation, which must not be constant on the space unless it
  // holds there. Returns the lane that this empties, as a set.
  unsigned restrict(Vector equation) {
    std::array<Vector, kLanes> odd;
    Vector marks = 0;
    for (int lane = 0; lane < kLanes; ++lane) {
      Vector product = lanes[lane] & equation;
      product ^= static_cast<Vector>(product << 8);
      product ^= static_cast<Vector>(product << 4);
      product ^= static_cast<Vector>(product << 2);
      product ^= static_cast<Vector>(product << 1);
      odd[lane] = static_cast<Vector>(static_cast<std::int16_t>(product) >> 15);
      marks |= odd[lane] & kLaneBits[lane];
    }
    if (!marks)
      return 0;
    const Vector pivot = lanes[lowest(marks)];
    for (int lane = 0; lane < kLanes; ++lane)
      lanes[lane] ^= pivot & odd[lane];
    return marks & -marks;
  }

private:
  static constexpr std::array<Vector, kLanes> kLaneBits{
      1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768};
};

// A request or a sender. Its candidates fill the words from `first` up to `end`.
struct Owner {
  int first, end;
  int wanted;  // the free column on which its product is 1, or -1
  Word lacked; // the free columns on which it is fixed
};

struct FreeColumn {
  int block, rows;
  int needer = -1;   // a request for it
  Word requests = 0; // whose decoders have a fixed product with it
};

class Candidates {
public:
  static constexpr int kMostWords = 1 << 16;

  Candidates(const std::vector<int> &pinned, const std::vector<int> &rows,
             const std::vector<Backtracking::Request> &asked, const std::vector<Word> &stores)
      : pins(pinned), blocks(length(rows)), requests(length(asked)), half_((length(pins) + 1) / 2) {
    Word seen = 0;
    const auto known = [&](int block) { return 0 <= block && block < blocks && rows[block] >= 0; };
    check(length(pins) <= Backtracking::kMostRows && std::max(blocks, requests) <= kWordBits);
    for (const int pin : pins) {
      check(known(pin) && !(seen >> pin & 1));
      seen |= Word{1} << pin;
    }
    for (int block = 0; block < blocks; ++block)
      if (known(block) && !(seen >> block & 1)) {
        check(rows[block] <= length(pins));
        columns.push_back({block, rows[block]});
      }
    for (const auto &[held, block] : asked) {
      check(known(block) && !(held >> block & 1));
      add_owner(held, block);
    }
    for (const FreeColumn &column : columns)
      check(column.needer >= 0);
    first_offer = pad();
    for (const Word store : stores)
      add_owner(store, -1);
    chunks = pad();
    tabulate();
  }

  // The candidates whose product with `vector` is odd are the XOR of these two sets.
  const Chunk *low(Vector vector) const { return &odd_[(vector & ((1 << half_) - 1)) * chunks]; }
  const Chunk *high(Vector vector) const {
    return &odd_[((1 << half_) + (vector >> half_)) * chunks];
  }

  const std::vector<int> pins;
  const int blocks, requests;
  int chunks = 0, first_offer = 0;
  std::vector<FreeColumn> columns;
  std::vector<Owner> owners;   // the requests, then the senders
  std::vector<int> owner_of;   // by word
  std::vector<Vector> vectors; // by bit
  std::vector<Chunk> all;
  std::vector<Chunk> bound, wanting; // by column: those with a fixed product, and with product 1

  template <class Set> static auto &word(Set *set, unsigned index) {
    return set[index / 4].words[index % 4];
  }

private:
  static void check(bool fits) {
    if (!fits)
      throw std::invalid_argument("backtracking was given too much, or a block out of range");
  }

  void add_owner(Word held, int needed) {
    const int first = length(owner_of), index = length(owners);
    std::vector<Vector> own{0};
    for (int row = 0; row < length(pins); ++row) {
      const int count = length(own);
      if (held >> pins[row] & 1) {
        own.resize(2 * count);
        std::copy_n(own.begin(), count, own.begin() + count);
      }
      if (held >> pins[row] & 1 || pins[row] == needed)
        for (int i = length(own) - count; i < length(own); ++i)
          own[i] |= static_cast<Vector>(1 << row);
    }
    sizes_.push_back(length(own));
    Owner owner{first, first + words_for(length(own)), -1, 0};
    check(owner.end <= kMostWords);
    vectors.insert(vectors.end(), own.begin(), own.end());
    vectors.resize(owner.end * kWordBits);
    owner_of.resize(owner.end, index);
    for (int column = 0; column < length(columns); ++column)
      if (!(held >> columns[column].block & 1)) {
        owner.lacked |= Word{1} << column;
        if (needed >= 0)
          columns[column].requests |= Word{1} << index;
        if (needed == columns[column].block)
          owner.wanted = column, columns[column].needer = index;
      }
    owners.push_back(owner);
  }

  int pad() {
    owner_of.resize((length(owner_of) + 3) / 4 * 4, -1);
    vectors.resize(owner_of.size() * kWordBits);
    return length(owner_of) / 4;
  }

  void tabulate() {
    all.resize(chunks);
    bound.resize(columns.size() * chunks);
    wanting.resize(bound.size());
    odd_.resize(((1 << half_) + (1 << (length(pins) - half_))) * chunks);
    for (int index = 0; index < length(owners); ++index)
      for (int at = owners[index].first; at < owners[index].end; ++at) {
        const Owner &owner = owners[index];
        const int size = std::min(sizes_[index], kWordBits);
        word(all.data(), at) = ~Word{0} >> (kWordBits - size);
        for (int bit = 0; bit < size; ++bit)
          for (Word rows = vectors[at * kWordBits + bit]; rows; rows &= rows - 1)
            word(&odd_[place(lowest(rows)) * chunks], at) |= Word{1} << bit;
        for (Word lacked = owner.lacked; lacked; lacked &= lacked - 1)
          word(&bound[lowest(lacked) * chunks], at) = ~Word{0};
        if (owner.wanted >= 0)
          word(&wanting[owner.wanted * chunks], at) = ~Word{0};
      }
    for (const auto &[start, rows] : {std::pair{0, half_}, {1 << half_, length(pins) - half_}})
      for (int vector = 1; vector < 1 << rows; ++vector)
        if (const int rest = vector & (vector - 1))
          for (int at = 0; at < chunks; ++at)
            odd_[(start + vector) * chunks + at] =
                odd_[(start + rest) * chunks + at] ^ odd_[(start + vector - rest) * chunks + at];
  }

  int place(int row) const { return row < half_ ? 1 << row : (1 << half_) + (1 << (row - half_)); }

  int half_; // the rows that the first table covers
  std::vector<int> sizes_;
  std::vector<Chunk> odd_;
};

} // namespace eic

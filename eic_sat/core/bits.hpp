// Sets, and vectors over GF(2), as the bits of machine words.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <stdexcept>
#include <vector>
#ifdef _MSC_VER
#include <intrin.h>
#endif

namespace eic {

using Word = std::uint64_t;
using Work = std::int64_t; // roughly nanoseconds, but the same in every run
constexpr int kWordBits = 64;

constexpr int words_for(int bits) { return (bits + kWordBits - 1) / kWordBits; }

inline int count(Word word) {
#ifdef _MSC_VER
  int ones = 0;
  for (; word; word &= word - 1)
    ++ones;
  return ones;
#else
  return __builtin_popcountll(word);
#endif
}

inline int lowest(Word word) {
#ifdef _MSC_VER
  unsigned long position;
  _BitScanForward64(&position, word);
  return static_cast<int>(position);
#else
  return __builtin_ctzll(word);
#endif
}

inline void add_words(Word *__restrict sum, const Word *__restrict term, int words) {
  for (int i = 0; i < words; ++i)
    sum[i] ^= term[i];
}

// Both operands of an operation have the same number of words.
template <class Words> struct BitsOn {
  Words words{};

  int size() const { return static_cast<int>(words.size()); }
  bool test(int bit) const { return words[bit / kWordBits] >> (bit % kWordBits) & 1; }
  void flip(int bit) { words[bit / kWordBits] ^= Word{1} << (bit % kWordBits); }
  void put(int bit, bool value) {
    words[bit / kWordBits] ^= Word{test(bit) != value} << (bit % kWordBits);
  }

  template <class Operation> BitsOn &combine(const BitsOn &other, Operation operation) {
    Word *mine = words.data();
    const Word *theirs = other.words.data();
    for (int i = 0, end = size(); i < end; ++i)
      mine[i] = operation(mine[i], theirs[i]);
    return *this;
  }
  BitsOn &operator^=(const BitsOn &other) {
    return combine(other, [](Word a, Word b) { return a ^ b; });
  }
  BitsOn &operator&=(const BitsOn &other) {
    return combine(other, [](Word a, Word b) { return a & b; });
  }
  BitsOn &operator|=(const BitsOn &other) {
    return combine(other, [](Word a, Word b) { return a | b; });
  }
  BitsOn &operator-=(const BitsOn &other) {
    return combine(other, [](Word a, Word b) { return a & ~b; });
  }
  friend BitsOn operator^(BitsOn a, const BitsOn &b) { return a ^= b; }
  friend BitsOn operator&(BitsOn a, const BitsOn &b) { return a &= b; }
  friend BitsOn operator|(BitsOn a, const BitsOn &b) { return a |= b; }
  friend BitsOn operator-(BitsOn a, const BitsOn &b) { return a -= b; }
  bool operator==(const BitsOn &other) const { return words == other.words; }

  bool any() const { return meets(*this); }
  bool meets(const BitsOn &other) const {
    Word found = 0;
    for (int i = 0; i < size(); ++i)
      found |= words[i] & other.words[i];
    return found != 0;
  }
  // These two stop at the first word that settles the answer, which suits wide sets.
  bool avoids(const BitsOn &other) const {
    return std::equal(words.begin(), words.end(), other.words.begin(),
                      [](Word a, Word b) { return !(a & b); });
  }
  bool within(const BitsOn &other) const {
    return std::equal(words.begin(), words.end(), other.words.begin(),
                      [](Word a, Word b) { return !(a & ~b); });
  }
  int count() const { return shared(*this); }
  int shared(const BitsOn &other) const {
    int ones = 0;
    for (int i = 0; i < size(); ++i)
      ones += eic::count(words[i] & other.words[i]);
    return ones;
  }
  bool dot(const BitsOn &other) const {
    Word sum = 0;
    for (int i = 0; i < size(); ++i)
      sum ^= words[i] & other.words[i];
    return eic::count(sum) & 1;
  }

  // The position of the first one, or -1.
  int lowest() const {
    for (int i = 0; i < size(); ++i)
      if (words[i])
        return i * kWordBits + eic::lowest(words[i]);
    return -1;
  }
  // The position of the one that has `earlier` ones before it, or -1.
  int nth(int earlier) const {
    for (int i = 0; i < size(); earlier -= eic::count(words[i++]))
      if (Word word = words[i]; earlier < eic::count(word)) {
        while (earlier--)
          word &= word - 1;
        return i * kWordBits + eic::lowest(word);
      }
    return -1;
  }
  template <class Visit> void each(Visit visit) const {
    for (int i = 0; i < size(); ++i)
      for (Word word = words[i]; word; word &= word - 1)
        visit(i * kWordBits + eic::lowest(word));
  }
};

// With the size known to the compiler, an operation is a few vector instructions.
template <int N> using FixedBits = BitsOn<std::array<Word, N>>;
using Bits = BitsOn<std::vector<Word>>;
using Rows = std::vector<Bits>;

inline Bits no_bits(int width) { return Bits{std::vector<Word>(words_for(width))}; }

// Give a set from outside the words of `width` bits. Every index in the core rests on this check.
inline Bits fitted(Bits set, int width) {
  for (int i = width / kWordBits; i < set.size(); ++i)
    if (set.words[i] >> (i == width / kWordBits ? width % kWordBits : 0))
      throw std::invalid_argument("a set has a member out of range");
  set.words.resize(words_for(width));
  return set;
}

inline Rows fitted(Rows rows, int width) {
  for (Bits &row : rows)
    row = fitted(std::move(row), width);
  return rows;
}

// The same for a width of whole words, but members beyond it are dropped.
inline Rows trimmed(Rows rows, int width) {
  for (Bits &row : rows)
    row.words.resize(width / kWordBits);
  return rows;
}

inline int width_of(const Rows &rows) {
  int words = 0;
  for (const Bits &row : rows)
    words = std::max(words, row.size());
  return words * kWordBits;
}

template <class Items> int length(const Items &items) { return static_cast<int>(items.size()); }

} // namespace eic

// SplitMix64. The standard library's distributions differ from one compiler to the next.
#pragma once

#include "bits.hpp"

namespace eic {

class Random {
public:
  explicit Random(Word seed) : state_(seed) {}

  Word word() {
    Word mixed = state_ += 0x9e3779b97f4a7c15;
    mixed = (mixed ^ mixed >> 30) * 0xbf58476d1ce4e5b9;
    mixed = (mixed ^ mixed >> 27) * 0x94d049bb133111eb;
    return mixed ^ mixed >> 31;
  }
  int below(int end) { return static_cast<int>((word() >> 32) * static_cast<Word>(end) >> 32); }
  double uniform() { return static_cast<double>(word() >> 11) * 0x1p-53; }
  bool chance(double probability) { return uniform() < probability; }
  template <class Set> int member(const Set &set) { return set.nth(below(set.count())); }

private:
  Word state_;
};

} // namespace eic

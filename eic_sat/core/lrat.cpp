#include "lrat.hpp"

namespace eic {
namespace {

constexpr int kLongestShift = 28;

void require(bool condition, const char *reason) {
  if (!condition)
    throw std::invalid_argument(reason);
}

} // namespace

LratChecker::LratChecker(const std::vector<std::vector<int>> &clauses, int variables)
    : clauses_(1) {
  require(variables >= 0 && variables < 1 << 30, "the number of variables is out of range");
  false_.resize(2 * static_cast<std::size_t>(variables) + 2);
  clauses_.reserve(clauses.size() + 1);
  for (const auto &clause : clauses) {
    Numbers &own = clauses_.emplace_back();
    own.reserve(clause.size());
    for (const int literal : clause) {
      require(literal && -variables <= literal && literal <= variables,
              "the formula has a variable that it does not count");
      own.push_back(literal > 0 ? 2 * literal : 1 - 2 * literal);
    }
  }
}

bool LratChecker::feed(std::string_view bytes) {
  for (auto next = bytes.begin(); next != bytes.end() && !refuted_; ++next) {
    const auto byte = static_cast<unsigned char>(*next);
    value_ |= std::uint64_t{byte & 127u} << shift_;
    if (byte >= 128) {
      require((shift_ += 7) <= kLongestShift, "a number in it is too long");
      continue;
    }
    require(value_ <= UINT32_MAX, "a number in it is too long");
    if (value_)
      list_.push_back(static_cast<Number>(value_));
    else
      take_list();
    value_ = shift_ = 0;
  }
  return refuted_;
}

void LratChecker::take_list() {
  if (awaits_hints_) {
    derive(list_);
    awaits_hints_ = false;
  } else if (!list_.empty() && list_[0] == 'd') {
    for (auto id = list_.begin() + 1; id != list_.end(); ++id) {
      known(*id);
      Numbers().swap(clauses_[*id / 2]);
    }
  } else {
    require(list_.size() >= 2 && list_[0] == 'a', "it is not in binary LRAT");
    require(list_[1] == 2 * clauses_.size(), "its clauses are not numbered in order");
    lemma_.assign(list_.begin() + 2, list_.end());
    for (const Number literal : lemma_)
      require(2 <= literal && literal < false_.size(),
              "it names a variable that the formula does not have");
    awaits_hints_ = true;
  }
  list_.clear();
}

void LratChecker::derive(const Numbers &hints) {
  for (const Number literal : trail_)
    false_[literal] = false;
  trail_ = lemma_;
  for (const Number literal : lemma_)
    false_[literal] = true;
  for (const Number id : hints) {
    Number unit = 0;
    for (const Number literal : known(id))
      if (!false_[literal] && literal != unit) {
        require(!unit, "a hint is no unit clause");
        unit = literal;
      }
    if (!unit) {
      clauses_.push_back(lemma_);
      refuted_ = lemma_.empty();
      return;
    }
    false_[unit ^ 1] = true;
    trail_.push_back(unit ^ 1);
  }
  require(false, "the hints of a clause lead to no conflict");
}

const LratChecker::Numbers &LratChecker::known(Number id) const {
  require(id % 2 == 0 && id / 2 < clauses_.size() && !clauses_[id / 2].empty(),
          "it refers to a clause that is not there");
  return clauses_[id / 2];
}

} // namespace eic

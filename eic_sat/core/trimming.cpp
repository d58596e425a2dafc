#include "trimming.hpp"

namespace eic {
namespace {

void require(bool condition) {
  if (!condition)
    throw std::invalid_argument("the log is cut short or damaged");
}

void put(std::string &out, std::uint32_t number) {
  for (number *= 2; number >= 128; number >>= 7)
    out.push_back(static_cast<char>(number | 128));
  out.push_back(static_cast<char>(number));
}

} // namespace

Trimming::Trimming(std::string_view log, std::uint32_t clauses, std::uint32_t units,
                   std::size_t mark)
    : log_(log), clauses_(1), given_(clauses + units), numbered_(given_) {
  index(clauses, mark);
  find_uses();
}

void Trimming::index(std::uint32_t clauses, std::size_t mark) {
  std::uint32_t counted = 0;
  for (std::size_t place = 0;; place = after_list(place)) {
    require(place < log_.size());
    const bool marked = place >= mark;
    if (log_[place++] == 'd')
      continue;
    const std::uint32_t id = read(place);
    require(id >= clauses_.size() && id - clauses_.size() <= given_ + log_.size());
    while (clauses_.size() < id)
      clauses_.push_back({0, counted < clauses ? ++counted : 0, 0});
    clauses_.push_back({place, 0, 0});
    clauses = marked ? given_ : clauses;
    if ((place = after_list(place)) == clauses_.back().start + 1)
      return;
  }
}

void Trimming::find_uses() {
  auto id = static_cast<std::uint32_t>(clauses_.size() - 1);
  for (clauses_[id].last_use = id; id > 0; --id) {
    const Clause &clause = clauses_[id];
    require(!clause.last_use || clause.start || clause.number);
    if (!clause.last_use || !clause.start)
      continue;
    std::size_t place = after_list(clause.start);
    while (const std::uint32_t hint = read(place)) {
      require(hint < id);
      clauses_[hint].last_use = std::max(clauses_[hint].last_use, id);
    }
  }
}

std::string Trimming::next(std::size_t bytes) {
  std::string out, spent;
  while (out.size() < bytes && written_ + 1 < clauses_.size()) {
    Clause &clause = clauses_[++written_];
    if (!clause.last_use || !clause.start)
      continue;
    out.push_back('a');
    put(out, clause.number = ++numbered_);
    std::size_t place = after_list(clause.start);
    out += log_.substr(clause.start, place - clause.start);
    while (const std::uint32_t hint = read(place)) {
      Clause &used = clauses_[hint];
      put(out, used.number);
      if (used.start && used.last_use == written_) {
        put(spent, used.number);
        used.last_use = 0;
      }
    }
    out.push_back(0);
    if (!spent.empty() && written_ + 1 < clauses_.size())
      out.append("d").append(spent).push_back(0);
    spent.clear();
  }
  return out;
}

std::uint32_t Trimming::read(std::size_t &place) const {
  std::uint32_t number = 0;
  for (int shift = 0;; shift += 7) {
    require(place < log_.size() && shift < 32);
    const auto byte = static_cast<unsigned char>(log_[place++]);
    number |= (byte & 127u) << shift;
    if (byte < 128)
      return number / 2;
  }
}

std::size_t Trimming::after_list(std::size_t place) const {
  const std::size_t end = log_.find('\0', place);
  require(end != log_.npos);
  return end + 1;
}

} // namespace eic

#include "light_chains.hpp"

#include <cmath>
#include <map>
#include <tuple>

namespace eic {
namespace {

constexpr int kTriesARound = 200; // of each request
constexpr std::size_t kRoom = 10'000;

} // namespace

LightChains::LightChains(const Rows &held, const std::vector<int> &blocks, std::vector<int> worths,
                         LightSettings settings, Word seed)
    : worths_(std::move(worths)), inside_(blocks.size()), settings_(settings), random_(seed),
      most_noted_(2 * kRoom) {
  const int count = length(blocks);
  if (!count || length(held) != count || length(worths_) != count ||
      *std::min_element(blocks.begin(), blocks.end()) < 0 ||
      *std::min_element(worths_.begin(), worths_.end()) < 1)
    throw std::invalid_argument("light chains need whole requests of positive worth");
  const int width = std::max(width_of(held), 1 + *std::max_element(blocks.begin(), blocks.end()));
  const Rows has = fitted(held, width);
  std::vector<Word> by_block(width);
  for (Word &mark : by_block)
    mark = random_.word();
  for (int i = 0; i < count; ++i) {
    marks_.push_back(by_block[blocks[i]]);
    for (int j = 0; j < count; ++j) {
      const bool same = blocks[i] == blocks[j];
      after_.push_back(worths_[j] * (same || has[i].test(blocks[j])));
      before_.push_back(worths_[j] * (same || has[j].test(blocks[i])));
    }
  }
}

void LightChains::run(Work work) {
  const double cooling = (settings_.hot - settings_.cold) / (kTriesARound * length(worths_));
  for (; work > 0; work -= 20 + 3 * length(chain_)) {
    temperature_ = temperature_ > settings_.cold ? temperature_ - cooling : settings_.hot;
    move();
  }
}

void LightChains::move() {
  const int count = length(worths_), request = random_.below(count);
  if (inside_[request])
    return;
  const int *after = &after_[request * count], *before = &before_[request * count];
  const int later = random_.below(2); // which of two equally good places is taken
  int change = 0, least = 0, place = 0, at_first = 0;
  for (int index = 0; index < length(chain_); ++index) {
    at_first += after[chain_[index]];
    change += before[chain_[index]] - after[chain_[index]];
    if (change < least + later)
      least = change, place = index + 1;
  }
  const int gain = worths_[request] - at_first - least;
  if (gain < 0 && !random_.chance(std::exp(gain / temperature_)))
    return;
  next_.clear();
  for (int index = 0; index <= length(chain_); ++index) {
    if (index == place)
      next_.push_back(request);
    if (index < length(chain_) &&
        (inside_[chain_[index]] = !(index < place ? before : after)[chain_[index]]))
      next_.push_back(chain_[index]);
  }
  chain_.swap(next_);
  inside_[request] = true;
  best_ = std::max(best_, worth_ += gain);
  if (worth_ >= std::max(floor_, best_ - settings_.slack))
    note();
}

void LightChains::note() {
  if (noted_.size() >= most_noted_) {
    std::vector<int> worths;
    for (const auto &[_, noted] : noted_)
      worths.push_back(noted.worth);
    std::sort(worths.begin(), worths.end());
    floor_ = worths[worths.size() - kRoom] + 1;
    for (auto own = noted_.begin(); own != noted_.end();)
      own = own->second.worth + 1 < floor_ ? noted_.erase(own) : std::next(own);
    most_noted_ = noted_.size() + kRoom;
  }
  Word mark = 0;
  for (const int request : chain_)
    mark += marks_[request];
  if (!noted_.count(mark))
    noted_.emplace(mark, Noted{worth_, chain_});
}

std::vector<std::vector<int>> LightChains::found(int kept) const {
  std::vector<std::tuple<int, Word, const Noted *>> ranked;
  for (const auto &[mark, noted] : noted_)
    ranked.emplace_back(-noted.worth, mark, &noted);
  std::sort(ranked.begin(), ranked.end());
  std::map<int, int> taken; // by length
  std::vector<std::vector<int>> chains;
  for (const auto &[_, mark, noted] : ranked)
    if (taken[length(noted->chain)]++ < kept)
      chains.push_back(noted->chain);
  return chains;
}

} // namespace eic

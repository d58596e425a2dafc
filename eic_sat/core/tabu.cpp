#include "tabu.hpp"

#include "machine.hpp"
#include "random.hpp"

namespace eic {

class TabuThread {
  using Cost = std::int16_t;
  using Time = std::int32_t;
  static constexpr Cost kBarred = 0x7fff;
  static constexpr Time kLatest = 1 << 30;
  static constexpr int kMostWeighed = 24; // uncovered vertices that one move looks at
  struct Bar {
    int clique;
    Time until;
  };

public:
  TabuThread(const Rows &adjacency, const Rows &senders, const Rows &cover, Tenure tenure,
             Word seed)
      : adjacency_(adjacency), senders_(senders), tenure_(tenure), random_(seed),
        vertices_(length(adjacency)), home_(vertices_, -1), costs_(vertices_), barred_(vertices_) {
    for (const Bits &clique : cover) {
      cliques_.emplace_back();
      clique.each([&](int vertex) {
        if (home_[vertex] >= 0)
          throw std::invalid_argument("the cliques of a cover overlap");
        home_[vertex] = length(cliques_) - 1;
        cliques_.back().push_back(vertex);
      });
    }
    if (std::count(home_.begin(), home_.end(), -1))
      throw std::invalid_argument("a cover leaves a vertex out");
  }

  void run(Work work) {
    for (work_ = work; work_ > 0 && (length(cliques_) > 1 || !uncovered_.empty());) {
      uncovered_.empty() ? dissolve() : move();
      if (uncovered_.empty())
        smallest_ = home_, work_ -= vertices_ / 4;
    }
    if (!smallest_.empty())
      report();
  }

  std::optional<Rows> found;

private:
  void dissolve() {
    const auto smaller = [](const auto &a, const auto &b) { return a.size() < b.size(); };
    std::swap(*std::min_element(cliques_.begin(), cliques_.end(), smaller), cliques_.back());
    const std::vector<int> leaving = std::move(cliques_.back());
    cliques_.pop_back();
    for (int clique = 0; clique < length(cliques_); ++clique)
      for (const int vertex : cliques_[clique])
        home_[vertex] = clique;
    for (const int vertex : leaving)
      home_[vertex] = -1;
    forget();
    for (const int vertex : leaving)
      uncover(vertex);
  }

  void forget() {
    now_ = 0;
    for (auto &bars : barred_)
      bars.clear();
    work_ -= 4 * vertices_;
  }

  void report() {
    found.emplace(1 + *std::max_element(smallest_.begin(), smallest_.end()), no_bits(vertices_));
    for (int vertex = 0; vertex < vertices_; ++vertex)
      (*found)[smallest_[vertex]].flip(vertex);
    smallest_.clear();
  }

  // Costs are kept only for uncovered vertices. They leave the senders aside until `move` looks.
  void uncover(int vertex) {
    uncovered_.push_back(vertex);
    auto &costs = costs_[vertex];
    if (!spare_costs_.empty())
      costs = std::move(spare_costs_.back()), spare_costs_.pop_back();
    costs.resize(cliques_.size() + 1); // the first entry takes the uncovered neighbours
    costs[0] = 0;
    for (int clique = 0; clique < length(cliques_); ++clique)
      costs[clique + 1] = static_cast<Cost>(cliques_[clique].size());
    adjacency_[vertex].each([&](int neighbour) {
      --costs[home_[neighbour] + 1];
      --work_;
    });
    work_ -= 20 + length(cliques_) + vertices_ / kWordBits;
  }

  void move() {
    if (++now_ == kLatest)
      forget();
    const auto [place, clique, cost] = cheapest();
    if (cost == kBarred)
      return;
    const int vertex = uncovered_[place];
    choose_staying(vertex, clique);
    if (const int displaced = length(cliques_[clique]) - length(staying_); displaced > cost) {
      costs_[vertex][clique + 1] = static_cast<Cost>(displaced);
      return;
    }
    uncovered_[place] = uncovered_.back();
    uncovered_.pop_back();
    spare_costs_.push_back(std::move(costs_[vertex]));
    staying_.push_back(vertex);
    std::swap(cliques_[clique], staying_);
    const std::vector<int> &former = staying_, &members = cliques_[clique];
    for (const int other : former)
      home_[other] = -1;
    for (const int other : members)
      home_[other] = clique;
    for (const int other : uncovered_) {
      Cost strangers = 0;
      for (const int member : members)
        strangers = static_cast<Cost>(strangers + !adjacency_[other].test(member));
      costs_[other][clique + 1] = strangers;
    }
    work_ -= length(uncovered_) * (3 + length(members));
    const auto wait = static_cast<Time>(tenure_.per_uncovered * (length(uncovered_) + cost));
    for (const int other : former)
      if (home_[other] < 0) {
        uncover(other);
        auto &bars = barred_[other];
        const auto over = [this, clique = clique](const Bar &bar) {
          return bar.until < now_ || bar.clique == clique;
        };
        bars.erase(std::remove_if(bars.begin(), bars.end(), over), bars.end());
        bars.push_back({clique, now_ + wait + random_.below(tenure_.spread)});
      }
  }

  struct Option {
    int place, clique;
    Cost cost;
  };

  // Ties are broken at random. A move that displaces nobody is never barred.
  Option cheapest() {
    const int cliques = length(cliques_), weighed = std::min(length(uncovered_), kMostWeighed);
    allowed_.resize(static_cast<std::size_t>(weighed) * cliques);
    for (int place = 0; place < weighed; ++place) {
      if (weighed < length(uncovered_))
        std::swap(uncovered_[place], uncovered_[place + random_.below(length(uncovered_) - place)]);
      const Cost *costs = costs_[uncovered_[place]].data() + 1;
      Cost *allowed = allowed_.data() + place * cliques;
      std::copy_n(costs, cliques, allowed);
      for (const Bar &bar : barred_[uncovered_[place]])
        if (bar.until >= now_ && costs[bar.clique] > 0)
          allowed[bar.clique] = kBarred;
    }
    work_ -= 60 + 15 * weighed + length(allowed_) / 2;
    Cost least = kBarred;
    for (const Cost cost : allowed_)
      least = std::min(least, cost);
    const auto ties = std::count(allowed_.begin(), allowed_.end(), least);
    auto chosen = std::find(allowed_.begin(), allowed_.end(), least);
    for (int skipped = random_.below(static_cast<int>(ties)); skipped > 0; --skipped)
      chosen = std::find(chosen + 1, allowed_.end(), least);
    const auto index = static_cast<int>(chosen - allowed_.begin());
    return {index / cliques, index % cliques, least};
  }

  // The neighbours of `vertex` in a clique, less those in the way of a common sender.
  void choose_staying(int vertex, int clique) {
    staying_.clear();
    for (const int member : cliques_[clique])
      if (adjacency_[vertex].test(member))
        staying_.push_back(member);
    if (senders_.empty())
      return;
    common_ = senders_[vertex];
    for (const int member : staying_)
      common_ &= senders_[member];
    work_ -= 10 + length(staying_) * (4 + common_.size() / 2);
    if (common_.any())
      return;
    int best = -1, most = -1, ties = 0;
    senders_[vertex].each([&](int sender) {
      int held = 0;
      for (const int member : staying_)
        held += senders_[member].test(sender);
      if (held > most)
        most = held, ties = 0;
      if (held == most && random_.below(++ties) == 0)
        best = sender;
      work_ -= 3 + length(staying_);
    });
    const auto lacked = [&](int member) { return best < 0 || !senders_[member].test(best); };
    staying_.erase(std::remove_if(staying_.begin(), staying_.end(), lacked), staying_.end());
  }

  const Rows &adjacency_, &senders_;
  const Tenure tenure_;
  Random random_;
  const int vertices_;
  std::vector<std::vector<int>> cliques_;
  std::vector<int> home_, uncovered_;
  std::vector<std::vector<Cost>> costs_; // by vertex and clique: how many it would displace
  std::vector<std::vector<Bar>> barred_; // by vertex
  std::vector<int> smallest_;            // the homes in a cover that has not been reported
  Time now_ = 0;
  Work work_ = 0;

  std::vector<Cost> allowed_; // this and the rest are kept only to spare allocations
  std::vector<std::vector<Cost>> spare_costs_;
  std::vector<int> staying_;
  Bits common_;
};

Tabu::Tabu(Rows adjacency, Rows senders, Rows cover, Tenure tenure,
           const std::vector<Word> &seeds) {
  const int vertices = length(adjacency), nodes = width_of(senders);
  if ((!senders.empty() && length(senders) != vertices) || vertices >= 0x7fff || seeds.empty())
    throw std::invalid_argument("tabu search needs a seed, and the senders of all or no vertices");
  adjacency_ = fitted(std::move(adjacency), vertices);
  senders_ = fitted(std::move(senders), nodes);
  cover = fitted(std::move(cover), vertices);
  for (const Word seed : seeds)
    threads_.push_back(std::make_unique<TabuThread>(adjacency_, senders_, cover, tenure, seed));
}

Tabu::~Tabu() = default;

std::optional<Rows> Tabu::run(Work work) { return shortest_after(threads_, work); }

} // namespace eic

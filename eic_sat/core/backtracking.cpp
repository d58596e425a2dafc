#include "backtracking.hpp"

#include "candidates.hpp"
#include "machine.hpp"
#include <limits>

namespace eic {
namespace {

constexpr float kColumnPrice = 0.5f; // of a point of a column, against a candidate
constexpr float kOfferPrice = 3;
constexpr unsigned kEmptied = 1u << kPoint;

// An open part of the search.
struct Node {
  std::vector<Chunk> alive;
  std::vector<Space> columns;
  std::array<Vector, kWordBits> directions{}; // by column, its lanes in use
  std::array<Vector, kWordBits> decoders{};
  Word open = 0;    // requests without a decoder
  Word changed = 0; // columns that the candidates have not been tested against
  Space missed;     // the directions that no chosen offer covers
  unsigned misses = 0;
};

} // namespace

class Descent {
public:
  explicit Descent(Candidates candidates) : all_(std::move(candidates)) {
    request_weights_.fill(1);
    column_weights_.fill(1);
    Node &root = stack_.emplace_back();
    root.alive = all_.all;
    for (const FreeColumn &column : all_.columns) {
      root.directions[root.columns.size()] = static_cast<Vector>((1 << column.rows) - 1);
      root.changed |= Word{1} << root.columns.size();
      root.columns.emplace_back(column.rows);
    }
    for (int request = 0; request < all_.requests; ++request)
      root.open |= Word{1} << request;
    if (length(all_.owners) > all_.requests) {
      root.missed = Space(length(all_.pins));
      root.misses = (1u << length(all_.pins)) - 1;
    }
  }

  void run(Work work) {
    for (spent = 0; depth && !found && spent < work;)
      if (Node &node = stack_[depth - 1]; !propagate(node))
        --depth;
      else if (node.open || node.misses)
        branch();
      else
        found = solution(node);
  }

  int depth = 1;
  Work spent = 0;
  std::optional<Backtracking::Found> found;

private:
  // False when the node holds no code. Otherwise no request or direction has a single candidate.
  bool propagate(Node &node) {
    for (;;) {
      for (; node.changed; node.changed &= node.changed - 1)
        sift(node, lowest(node.changed));
      spent += 60 + 3 * all_.chunks;
      Word forced = 0;
      for (Word open = node.open; open; open &= open - 1) {
        const int request = lowest(open);
        const Owner &owner = all_.owners[request];
        int left = count(Candidates::word(node.alive.data(), owner.first));
        for (int at = owner.first + 1; at < owner.end; ++at)
          left += count(Candidates::word(node.alive.data(), at));
        if (!left)
          return blame(node, request);
        forced |= Word{left == 1} << request;
        left_[request] = left;
      }
      if (forced) {
        for (; forced; forced &= forced - 1)
          if (!choose(node, first_decoder(node, lowest(forced))))
            return blame(node, lowest(forced));
        continue;
      }
      if (!node.misses)
        return true;
      find_rarest_direction(node);
      if (offers_ > 1)
        return true;
      if (!offers_ || !choose(node, first_offer(node))) {
        ++offer_weight_;
        return false;
      }
    }
  }

  // While zero is a point of a column, it constrains only the decoders that must be 1 on it.
  // If these all act alike on it, that gives it an equation, and the result is true.
  bool lift_from_zero(Node &node, int column) {
    Space &space = node.columns[column];
    const Owner &owner = all_.owners[all_.columns[column].needer];
    unsigned always = node.directions[column], ever = 0;
    int example = -1;
    for (int at = owner.first; at < owner.end; ++at)
      if (Word &alive = Candidates::word(node.alive.data(), at)) {
        std::array<Word, kLanes> odd;
        Word suited = 0;
        for (Word lanes = node.directions[column]; lanes; lanes &= lanes - 1) {
          const Vector direction = space.lanes[lowest(lanes)];
          suited |= odd[lowest(lanes)] = alive & (Candidates::word(all_.low(direction), at) ^
                                                  Candidates::word(all_.high(direction), at));
        }
        if ((alive = suited))
          example = at * kWordBits + lowest(suited);
        for (Word lanes = node.directions[column]; lanes; lanes &= lanes - 1) {
          ever |= unsigned{odd[lowest(lanes)] != 0} << lowest(lanes);
          always &= ~(unsigned{odd[lowest(lanes)] != suited} << lowest(lanes));
        }
        spent += 10 + 3 * count(node.directions[column]);
      }
    if (example < 0 || ever != always)
      return false;
    node.directions[column] ^= static_cast<Vector>(space.restrict(all_.vectors[example] | kOne));
    return true;
  }

  // Rule out the candidates that have the wrong product with every point of a column.
  void sift(Node &node, int column) {
    const Space &space = node.columns[column];
    if (!space.point() && !lift_from_zero(node, column))
      return;
    std::array<const Chunk *, kLanes> low, high;
    int size = 0;
    for (Word lanes = node.directions[column]; lanes; lanes &= lanes - 1, ++size) {
      low[size] = all_.low(space.lanes[lowest(lanes)]);
      high[size] = all_.high(space.lanes[lowest(lanes)]);
    }
    const Chunk *point_low = all_.low(space.point()), *point_high = all_.high(space.point());
    const Chunk *bound = &all_.bound[column * all_.chunks];
    const Chunk *wanting = &all_.wanting[column * all_.chunks];
    Chunk *alive = node.alive.data();
    const int chunks = node.misses ? all_.chunks : all_.first_offer;
    for (int at = 0; at < chunks; ++at) {
      Chunk wrong = (point_low[at] ^ point_high[at] ^ wanting[at]) & bound[at];
      for (int lane = 0; lane < size; ++lane)
        wrong -= low[lane][at] ^ high[lane][at];
      alive[at] -= wrong;
    }
    spent += 15 + chunks * (3 + size) / 2;
  }

  // Use the candidate at this bit. False when a column has no point left.
  bool choose(Node &node, int bit) {
    const int index = all_.owner_of[bit / kWordBits];
    const Owner &owner = all_.owners[index];
    const Vector vector = all_.vectors[bit];
    if (index < all_.requests) {
      node.open ^= Word{1} << index;
      node.decoders[index] = vector;
    } else {
      node.misses ^= node.missed.restrict(vector);
    }
    for (Word lacked = owner.lacked; lacked; lacked &= lacked - 1) {
      const int column = lowest(lacked);
      const auto equation = static_cast<Vector>(vector | (column == owner.wanted ? kOne : 0));
      const unsigned lane = node.columns[column].restrict(equation);
      if (lane == kEmptied)
        return false;
      node.directions[column] ^= static_cast<Vector>(lane);
      node.changed |= Word{lane != 0} << column;
    }
    spent += 5 * count(owner.lacked);
    return true;
  }

  bool blame(const Node &node, int request) {
    ++request_weights_[request];
    const Word lacked = all_.owners[request].lacked;
    const auto share = [&](Word columns) {
      return 1 << (kLanes - count(node.directions[lowest(columns)]));
    };
    int total = 0;
    for (Word columns = lacked; columns; columns &= columns - 1)
      total += share(columns);
    const float unit = 1 / static_cast<float>(total + 1);
    for (Word columns = lacked; columns; columns &= columns - 1)
      column_weights_[lowest(columns)] += unit * static_cast<float>(share(columns));
    return false;
  }

  int first_decoder(Node &node, int request) const {
    int at = all_.owners[request].first;
    while (!Candidates::word(node.alive.data(), at))
      ++at;
    return at * kWordBits + lowest(Candidates::word(node.alive.data(), at));
  }

  Chunk covering(const Node &node, Vector direction, int at) const {
    return (all_.low(direction)[at] ^ all_.high(direction)[at]) & node.alive[at];
  }

  void find_rarest_direction(const Node &node) {
    offers_ = INT32_MAX;
    for (Word lanes = node.misses; lanes; lanes &= lanes - 1) {
      const Vector direction = node.missed.lanes[lowest(lanes)];
      int offers = 0;
      for (int at = all_.first_offer; at < all_.chunks; ++at)
        offers += covering(node, direction, at).count();
      if (offers < offers_)
        offers_ = offers, rarest_ = direction;
      spent += 2 * (all_.chunks - all_.first_offer);
    }
  }

  int first_offer(const Node &node) const {
    int at = all_.first_offer;
    while (!covering(node, rarest_, at).any())
      ++at;
    return 4 * at * kWordBits + covering(node, rarest_, at).lowest();
  }

  // Cut the top node in two, by one candidate or by one direction of a column.
  void branch() {
    if (depth == length(stack_))
      stack_.emplace_back();
    Node &rest = stack_[depth - 1], &next = stack_[depth];
    const auto [request, column] = most_urgent(rest);
    next = rest;
    spent += 250 + 2 * all_.chunks;
    if (column < 0) {
      const int bit = request >= 0 ? first_decoder(rest, request) : first_offer(rest);
      Candidates::word(rest.alive.data(), bit / kWordBits) ^= Word{1} << bit % kWordBits;
      depth += choose(next, bit);
      return;
    }
    const int lane = lowest(rest.directions[column]);
    rest.columns[column].lanes[kPoint] ^= rest.columns[column].lanes[lane];
    for (Node *half : {&rest, &next}) {
      half->columns[column].lanes[lane] = 0;
      half->directions[column] ^= static_cast<Vector>(1 << lane);
      half->changed |= Word{1} << column;
    }
    ++depth;
  }

  // A request and a column, each -1 for none. The column comes first, and a direction last.
  std::pair<int, int> most_urgent(const Node &node) const {
    float least = std::numeric_limits<float>::infinity();
    const auto beats = [&](float price, int values, float weight, Word neighbours) {
      const float cost = price * (static_cast<float>(values) - 0.5f) /
                         (weight * static_cast<float>(1 + count(neighbours)));
      return cost < std::exchange(least, std::min(least, cost));
    };
    Word loose = 0;
    for (int column = 0; column < length(node.columns); ++column)
      loose |= Word{node.directions[column] != 0} << column;
    if (node.misses)
      beats(kOfferPrice, offers_, offer_weight_, loose);
    int request = -1, column = -1;
    for (Word open = node.open; open; open &= open - 1)
      if (const int own = lowest(open);
          beats(1, left_[own], request_weights_[own], all_.owners[own].lacked))
        request = own;
    for (; loose; loose &= loose - 1) {
      const int own = lowest(loose);
      const int points = (1 << count(node.directions[own])) - !node.columns[own].point();
      if (const Word requests = all_.columns[own].requests & node.open)
        if (beats(kColumnPrice, points, column_weights_[own], requests))
          column = own;
    }
    return {request, column};
  }

  Backtracking::Found solution(const Node &node) const {
    std::vector<int> columns(all_.blocks);
    for (int row = 0; row < length(all_.pins); ++row)
      columns[all_.pins[row]] = 1 << row;
    for (int column = 0; column < length(node.columns); ++column)
      columns[all_.columns[column].block] = node.columns[column].point();
    return {columns, {node.decoders.begin(), node.decoders.begin() + all_.requests}};
  }

  const Candidates all_;
  std::vector<Node> stack_;
  std::array<int, kWordBits> left_{}; // by request, its candidates in the top node
  int offers_ = 0;                    // that cover the `rarest_` direction there
  Vector rarest_ = 0;
  std::array<float, kWordBits> request_weights_, column_weights_;
  float offer_weight_ = 1;
};

Backtracking::Backtracking(const std::vector<int> &pins, const std::vector<int> &rows,
                           const std::vector<Request> &requests, const std::vector<Word> &stores)
    : descent_(std::make_unique<Descent>(Candidates(pins, rows, requests, stores))) {}

Backtracking::~Backtracking() = default;

Work Backtracking::run(Work work) {
  vectorized([&] { descent_->run(work); });
  return descent_->spent;
}

std::optional<Backtracking::Found> Backtracking::found() const { return descent_->found; }

} // namespace eic

// The shortest code for a handful of requests, in one call. A census makes millions of these.
//
// A table holds a longest chain within every subset of the requests. Backtracking climbs from
// there, with each choice of further blocks as pins: the columns of a shortest code have a basis
// that contains the chain. T is the cheapest partition into tasks, each priced at its chain until
// it has been solved.
#pragma once

#include <optional>

#include "backtracking.hpp"

namespace eic {

constexpr int kMostTinyRequests = 10;

// For each message, the position of a store that holds it, and its blocks.
using TinyCode = std::vector<std::pair<int, Word>>;

// Without `stores` the model is C, and the positions are -1. With `one_sender` it is T.
// There is no answer when it would take more than `work`.
std::optional<TinyCode> shortest_code(const std::vector<Backtracking::Request> &requests,
                                      const std::vector<Word> &stores, bool one_sender, Work work);

} // namespace eic

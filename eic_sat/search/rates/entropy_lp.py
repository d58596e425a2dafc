"""Shannon's LP, with one unknown for each orbit of closed sets, and its dual as an exact proof."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations
from math import inf, lcm

import numpy as np
from numpy.typing import NDArray

from eic_sat.algebra.gf2 import bits, mask_of
from eic_sat.algebra.rational import solve_equations
from eic_sat.base import limits
from eic_sat.proofs.kinds.shannon import (
    MOST_VARIABLES,
    Permutation,
    Proof,
    Term,
    Variables,
    shannon_rate,
)
from eic_sat.search import tuning
from eic_sat.search.engines.continuous import BoxedProgram, Minimum
from eic_sat.search.symmetry import automorphisms

_Sets = NDArray[np.int32]
_SIGNS = 1, 1, -1, -1
_NEGLIGIBLE = 1e-9
_FINE = 2**40  # the denominator of a proof that could not be made exact


class EntropyLP:
    """`terms` has a row (given, first, second) for each distinct inequality."""

    def __init__(self, variables: Variables, most_orbits: int) -> None:
        limits.require_at_most(variables.count, MOST_VARIABLES, "variables for Shannon's LP")
        self.variables, self._closure = variables, _closures(variables)
        self.symmetries, self._leader = _orbits(variables, self._closure)
        leaders = np.unique(self._leader)
        limits.require_at_most(len(leaders), most_orbits, "unknowns in Shannon's LP")
        own = leaders & (1 << variables.blocks) - 1
        self._fixed = self._closure[own] == leaders
        self._least = np.bitwise_count(own).astype(int)
        self._number = np.searchsorted(leaders, self._leader)
        self.terms, self._sets = self._distinct(self._elemental(leaders))

    def proofs(self, beyond: Fraction) -> Iterator[Proof]:
        """Ever better proofs, ending at the LP's value. There are none unless it is `beyond` this.

        A large LP is solved roughly, and then exactly on the rows that weighed most.
        """
        variables, least = self.variables, self._least
        sent = self._number[1 << np.arange(variables.blocks, variables.count)]
        costs = np.bincount(sent, minlength=len(least)).tolist()
        upper = np.where(self._fixed, least, variables.blocks)
        program = BoxedProgram(costs, least.tolist(), upper.tolist())
        rows = [self._row(sets) for sets in self._sets.tolist()]
        order, count, goal, reached = list(range(len(rows))), len(rows), inf, float(beyond)
        if len(rows) > tuning.Shannon.most_at_once:
            rough = program.estimate(rows)
            order.sort(key=lambda row: -rough.multipliers[row])
            count, goal = tuning.Shannon.first_rows, rough.value * (1 - tuning.Shannon.roughness)
        while reached < goal:
            found = program.vertex(rows[row] for row in order[:count])
            if found.value > reached + _NEGLIGIBLE:
                reached = found.value
                pairs = zip(order, found.multipliers, strict=False)
                yield self._exact({r: m for r, m in pairs if m > _NEGLIGIBLE}, rows, costs, found)
            if count >= len(rows):
                return
            count += count // 2

    def _exact(
        self, duals: dict[int, float], rows: list[dict[int, int]], costs: list[int], found: Minimum
    ) -> Proof:
        """Guess simple fractions, or else solve the equations that the multipliers satisfy."""
        used = list(duals)
        guess = self._proof(
            used, [Fraction(duals[row]).limit_denominator(tuning.Shannon.simple) for row in used]
        )
        if (
            guess.denominator <= tuning.Shannon.simple**2
            and shannon_rate(self.variables, guess) > found.value - _NEGLIGIBLE
        ):
            return guess
        equations: dict[int, dict[int, int]] = defaultdict(dict)
        for place, row in enumerate(used):
            for unknown, coefficient in rows[row].items():
                if not self._fixed[unknown] and abs(found.reduced_costs[unknown]) < _NEGLIGIBLE:
                    equations[unknown][place] = coefficient
        exact = solve_equations(list(equations.values()), [costs[u] for u in equations], len(used))
        if exact is None or min(exact, default=0) < 0:
            exact = [Fraction(round(duals[row] * _FINE), _FINE) for row in used]
        return self._proof(used, exact)

    def _proof(self, used: list[int], weights: list[Fraction]) -> Proof:
        denominator = lcm(*(weight.denominator for weight in weights))
        terms = [
            Term(given, first, second, int(weight * denominator))
            for (given, first, second), weight in zip(
                self.terms[used].tolist(), weights, strict=True
            )
        ]
        return Proof(self.symmetries, terms, denominator)

    def _elemental(self, given: _Sets) -> _Sets:
        """Given a closed set, only the variables that extend it least are needed: the chain rule
        gives the other inequalities."""
        count = self.variables.count
        above = np.stack([self._closure[given | 1 << v] for v in range(count)])
        least = above != given
        for v, w in combinations(range(count), 2):
            least[w] &= (above[v] == given) | (above[v] & ~above[w] != 0)
            least[v] &= (above[w] == given) | (above[w] & ~above[v] != 0) | (above[v] == above[w])
        alone = least.sum(0) == 1
        chosen = {(v, v): least[v] & alone for v in range(count)}
        chosen |= {(v, w): least[v] & least[w] for v, w in combinations(range(count), 2)}
        return np.concatenate(
            [np.stack(np.broadcast_arrays(given[own], *pair), 1) for pair, own in chosen.items()]
        )

    def _distinct(self, terms: _Sets) -> tuple[_Sets, NDArray[np.intp]]:
        given, first, second = terms[:, 0], 1 << terms[:, 1], 1 << terms[:, 2]
        sets = self._number[
            np.stack([given | first, given | second, given | first | second, given], 1)
        ]
        sets[:, :2].sort()
        open_rows = np.flatnonzero(~self._fixed[sets].all(1))
        kept = open_rows[np.unique(sets[open_rows], axis=0, return_index=True)[1]]
        return terms[kept], sets[kept]

    @staticmethod
    def _row(sets: list[int]) -> dict[int, int]:
        row = dict.fromkeys(sets, 0)
        for unknown, sign in zip(sets, _SIGNS, strict=True):
            row[unknown] += sign
        return row


def _closures(variables: Variables) -> _Sets:
    step = np.arange(1 << variables.count, dtype=np.int32)
    for given, variable in sorted(variables.rules):
        step[step & given == given] |= 1 << variable
    while not np.array_equal(twice := step[step], step):
        step = twice
    return step


def _orbits(variables: Variables, closure: _Sets) -> tuple[list[Permutation], _Sets]:
    """Enough symmetries, and for each set the least closed set in its closure's orbit."""
    closed, place = np.unique(closure, return_inverse=True)
    label, kept, moves = np.arange(len(closed)), [], []
    for image in reversed(_symmetries(variables)):
        move = place[sum((closed >> v & 1) << image[v] for v in range(variables.count))]
        if not np.array_equal(label[move], label):
            kept.append(image)
            moves.append(move)
            while not all(np.array_equal(label[move], label) for move in moves):
                for move in moves:
                    label = np.minimum(label, label[move])
                label = label[label]
    return kept, closed[label][place]


def _symmetries(variables: Variables) -> list[Permutation]:
    """Those of the digraph that has a vertex for each variable and each rule, where they check."""
    rules, count = sorted(variables.rules), variables.count
    arcs = [mask_of(count + r for r, (_, to) in enumerate(rules) if to == v) for v in range(count)]
    arcs += [given for given, _ in rules]
    blocks = (1 << variables.blocks) - 1
    found = (image[:count] for image in automorphisms(arcs, blocks, bits(blocks)))
    return [image for image in found if variables.is_symmetry(image)]

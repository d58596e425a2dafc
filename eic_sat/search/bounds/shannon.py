"""Shannon's bound on the rate over all codes, from its proof. docs/rates.md gives the argument.

The variables are the blocks, and then what each sender sends in all. A set of them is a mask, and
h is its joint entropy, in blocks. A set has the entropy of its closure: all that it determines.
"""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from eic_sat.algebra.gf2 import bits, mask_of
from eic_sat.errors import require
from eic_sat.problem.masks import Problem

MOST_VARIABLES = 20
Permutation = Sequence[int]


class Term(NamedTuple):
    """`weight` times the mutual information of two variables, given a set. It is never negative."""

    given: int
    first: int
    second: int
    weight: int


class Proof(NamedTuple):
    """The terms, divided by `denominator`, are to be taken from the sum of what is sent."""

    symmetries: Sequence[Permutation]
    terms: Sequence[Term]
    denominator: int


class Variables:
    """`rules` are pairs of a set and a variable that it determines."""

    def __init__(self, problem: Problem, central: bool) -> None:
        require(central or problem.is_sendable, "every needed block has a sender")
        stores = [problem.has[sender] for sender in problem.useful_senders]
        self.blocks, self.stores = problem.size, [problem.everything] if central else stores
        self.count = self.blocks + len(self.stores)
        heard = (1 << self.count) - 1 ^ problem.everything
        self.rules = {(store, self.blocks + index) for index, store in enumerate(self.stores)}
        self.rules |= {(heard | problem.has[node], block) for node, block in problem.requests}

    def closure(self, known: int) -> int:
        before = None
        while before != known:
            before = known
            for given, variable in self.rules:
                if given & known == given:
                    known |= 1 << variable
        return known

    def is_symmetry(self, image: Permutation) -> bool:
        if sorted(image) != list(range(self.count)) or max(image[: self.blocks]) >= self.blocks:
            return False
        return self.rules == {(_moved(given, image), image[v]) for given, v in self.rules}


def shannon_rate(variables: Variables, proof: Proof) -> Fraction:
    """What is left once the terms are taken away is bounded set by set, so any weights are sound.

    Averaging h over the symmetries keeps every inequality and the sum, so h may be taken to be
    the same on all sets of an orbit.
    """
    require(all(map(variables.is_symmetry, proof.symmetries)), "each symmetry keeps the rules")
    require(
        proof.denominator > 0 and all(t.weight >= 0 for t in proof.terms), "no weight is negative"
    )
    closure, blocks = cache(variables.closure), (1 << variables.blocks) - 1
    leaders: dict[int, int] = {}

    def leader(known: int) -> int:
        if (closed := closure(known)) not in leaders:
            leaders[closed], orbit = closed, [closed]
            for member in orbit:
                for moved in {_moved(member, image) for image in proof.symmetries} - leaders.keys():
                    leaders[moved] = closed
                    orbit.append(moved)
        return leaders[closed]

    left: dict[int, int] = defaultdict(int)
    for sent in range(variables.blocks, variables.count):
        left[leader(1 << sent)] += proof.denominator
    for given, first, second, weight in proof.terms:
        left[leader(given | 1 << first)] -= weight
        left[leader(given | 1 << second)] -= weight
        left[leader(given | 1 << first | 1 << second)] += weight
        left[leader(given)] += weight
    total = 0
    for closed, weight in left.items():
        # Blocks are independent, and the set is at most its own blocks where those determine it.
        own = closed & blocks
        exact = closure(own) == closed
        total += weight * (own.bit_count() if weight >= 0 or exact else variables.blocks)
    return Fraction(total, proof.denominator)


def _moved(members: int, image: Permutation) -> int:
    return mask_of(image[variable] for variable in bits(members))

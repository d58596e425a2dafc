"""Shannon's bound on the rate over all codes, from its proof. docs/rates.md gives the argument.

The variables are the blocks, and then what each sender sends in all. A set of them is a mask, and
h is its joint entropy, in blocks. A set has the entropy of its closure: all that it determines.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cache
from itertools import starmap
from typing import NamedTuple, Self

from eic_sat.algebra.gf2 import bits, mask_of
from eic_sat.base import limits
from eic_sat.base.labels import quoted
from eic_sat.errors import require
from eic_sat.problem.argument import Lines, formula, named, steps
from eic_sat.problem.code import Pair
from eic_sat.problem.masks import Problem
from eic_sat.problem.solution import CENTRALIZED, DECENTRALIZED
from eic_sat.proofs.scope import Json, Rejected, Scope, field
from eic_sat.proofs.witness import Witness

MOST_VARIABLES = 20
Permutation = Sequence[int]


class Term(NamedTuple):
    """`weight` times the mutual information of two variables, given a set. It is never negative."""

    given: int
    first: int
    second: int
    weight: int

    @property
    def sets(self) -> tuple[int, int, int, int]:
        """The entropies of the first two add up to at least those of the last two."""
        first, second = self.given | 1 << self.first, self.given | 1 << self.second
        return first, second, first | second, self.given


class Proof(NamedTuple):
    """The terms, divided by `denominator`, are to be taken from the sum of what is sent."""

    symmetries: Sequence[Permutation]
    terms: Sequence[Term]
    denominator: int


class Shannon(Witness):
    """The `proof` is about the variables of the `requests`, with a server if it is `central`."""

    requests: Sequence[Pair]
    central: bool
    proof: Proof

    kind, words = "shannon", "Shannon's LP"
    for_all_codes = True

    def bound(self, scope: Scope) -> Fraction:
        variables = _variables(scope.with_requests(self.requests), self.central)
        if not all(map(variables.is_symmetry, self.proof.symmetries)):
            raise Rejected("one of its symmetries is none")
        return shannon_rate(variables, self.proof)

    def explain(self, scope: Scope) -> Lines:
        own, proof = scope.with_requests(self.requests), self.proof
        variables = _variables(own, self.central)
        sets, names = Sets(variables, proof.symmetries), list(map(named, own.blocks.labels))
        senders = [named(own.nodes[sender]) for sender in own.problem.useful_senders]
        names += ["Y"] if self.central else [f"Y({sender})" for sender in senders]

        def entropy(known: int) -> str:
            return f"H({', '.join(names[v] for v in bits(known))})" if known else "0"

        def inequality(members: Iterable[int]) -> str:
            return formula("{} + {} ≥ {} + {}".format(*map(entropy, members)))

        def term_lines(term: Term) -> Lines:
            raw, short = inequality(term.sets), inequality(map(sets.least, term.sets))
            yield f"With weight {formula(str(Fraction(term.weight, proof.denominator)))}: {raw}."
            yield from [f"  That is, {short}."] * (raw != short)

        def left_line(closed: int, weight: int) -> Lines:
            share, value = Fraction(weight, proof.denominator), sets.value(closed, weight > 0)
            name, sign = entropy(sets.least(closed)), "≥" if weight > 0 else "≤"
            return [f"{formula(f'{share} × {name}')}, where {formula(f'{name} {sign} {value}')}."]

        sent = formula(
            " + ".join(entropy(1 << v) for v in range(variables.blocks, variables.count))
        )
        who = (
            f"{formula('Y')} all that is sent"
            if self.central
            else f"{formula('Y(u)')} all that node {formula('u')} sends"
        )
        yield (
            f"Let {formula('H')} be the entropy in blocks, and {who}. Any block that is not named "
            f"is given to all. The rate is at least {sent}. A set has the entropy of all that it "
            "determines: a sender's blocks fix what it sends, and all that is sent with a node's "
            "blocks fixes its needs."
        )
        if proof.symmetries:
            yield "By averaging, a set has the same entropy as its image under these symmetries:"
            maps = (
                [
                    ", ".join(
                        formula(f"{names[v]} → {names[w]}") for v, w in enumerate(image) if v != w
                    )
                    + "."
                ]
                for image in proof.symmetries
            )
            yield from steps(maps, len(proof.symmetries), "symmetries", 8)
        terms = [term for term in proof.terms if term.weight]
        yield "Entropy is submodular, which gives these inequalities, each with a weight:"
        yield from steps(map(term_lines, terms), len(terms), "inequalities", 60)
        left = [
            (closed, weight) for closed, weight in sets.left(proof).items() if closed and weight
        ]
        yield f"Added up, they show that {sent} is at least the sum of these:"
        yield from steps(starmap(left_line, left), len(left), "entropies")
        yield f"That sum is at least {formula(str(shannon_rate(variables, proof)))}."

    def write(self, scope: Scope) -> Json:
        order = _sorted_variables(scope.with_requests(self.requests), self.central)
        proof = _renumbered(self.proof, sorted(range(len(order)), key=order.__getitem__))
        return {
            "model": CENTRALIZED if self.central else DECENTRALIZED,
            "requests": scope.named(self.requests),
            "symmetries": proof.symmetries,
            "terms": list(map(list, proof.terms)),
            "denominator": proof.denominator,
        }

    @classmethod
    def read(cls, scope: Scope, data: Json) -> Self:
        requests, model = scope.requests(data), field(data, "model", str)
        if model not in (CENTRALIZED, DECENTRALIZED):
            raise Rejected(f"Shannon's bound for {quoted(model)} proves nothing")
        order = _sorted_variables(scope.with_requests(requests), model == CENTRALIZED)
        count, denominator = len(order), field(data, "denominator", int)
        symmetries = [_numbers(image, count) for image in field(data, "symmetries", list)]
        terms = [Term(*_numbers(term, 4)) for term in field(data, "terms", list)]
        if any(sorted(image) != list(range(count)) for image in symmetries):
            raise Rejected("one of its symmetries is none")
        if denominator < 1 or any(
            t.given >> count or max(t.first, t.second) >= count for t in terms
        ):
            raise Rejected("a term or the denominator is out of range")
        proof = _renumbered(Proof(symmetries, terms, denominator), order)
        return cls(requests, model == CENTRALIZED, proof)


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


class Sets:
    """The sets of variables, in classes of equal entropy.

    Averaging h over the symmetries keeps every inequality and the sum, so h may be taken to be
    the same on all sets of an orbit.
    """

    def __init__(self, variables: Variables, symmetries: Sequence[Permutation]) -> None:
        require(all(map(variables.is_symmetry, symmetries)), "each symmetry keeps the rules")
        self.variables, self._symmetries = variables, symmetries
        self.closure, self._leaders = cache(variables.closure), dict[int, int]()

    def leader(self, known: int) -> int:
        """The closed set that stands for its class."""
        leaders = self._leaders
        if (closed := self.closure(known)) not in leaders:
            leaders[closed], orbit = closed, [closed]
            for member in orbit:
                for moved in {_moved(member, image) for image in self._symmetries} - leaders.keys():
                    leaders[moved] = closed
                    orbit.append(moved)
        return leaders[closed]

    def left(self, proof: Proof) -> dict[int, int]:
        """The weight of each class in the sum of what is sent, once the terms are taken away."""
        left: dict[int, int] = defaultdict(int)
        for sent in range(self.variables.blocks, self.variables.count):
            left[self.leader(1 << sent)] += proof.denominator
        for term in proof.terms:
            for known, sign in zip(term.sets, (-1, -1, 1, 1), strict=True):
                left[self.leader(known)] += sign * term.weight
        return left

    def value(self, closed: int, from_below: bool) -> int:
        """Blocks are independent, and a set is at most its own blocks where those determine it."""
        own = closed & (1 << self.variables.blocks) - 1
        return (
            own.bit_count() if from_below or self.closure(own) == closed else self.variables.blocks
        )

    def least(self, known: int) -> int:
        """A small set that stands for the class of this one."""
        own = closed = self.leader(known)
        for variable in reversed(bits(closed)):
            own ^= (self.closure(own ^ 1 << variable) == closed) << variable
        return own


def shannon_rate(variables: Variables, proof: Proof) -> Fraction:
    """What is left once the terms are taken away is bounded set by set, so any weights do."""
    require(
        proof.denominator > 0 and all(t.weight >= 0 for t in proof.terms), "no weight is negative"
    )
    sets = Sets(variables, proof.symmetries)
    total = sum(weight * sets.value(own, weight >= 0) for own, weight in sets.left(proof).items())
    return Fraction(total, proof.denominator)


def _moved(members: int, image: Permutation) -> int:
    return mask_of(image[variable] for variable in bits(members))


def _variables(scope: Scope, central: bool) -> Variables:
    if not central and scope.model == CENTRALIZED:
        raise Rejected(
            f"Shannon's bound for '{DECENTRALIZED}' proves nothing in the centralized model"
        )
    variables = Variables(scope.problem, central)
    limits.require_at_most(variables.count, MOST_VARIABLES, "variables for Shannon's LP")
    return variables


def _sorted_variables(scope: Scope, central: bool) -> list[int]:
    """The variables, in the order in which a certificate numbers them."""
    own, ordered = _variables(scope, central), scope.in_sorted_order().problem
    stores = (_moved(store, ordered.origin) for store in Variables(ordered, central).stores)
    return [*ordered.origin, *(own.blocks + own.stores.index(store) for store in stores)]


def _renumbered(proof: Proof, new: Permutation) -> Proof:
    """The same proof, in which variable v is called `new[v]`."""
    old = sorted(range(len(new)), key=new.__getitem__)
    symmetries = [[new[image[variable]] for variable in old] for image in proof.symmetries]
    terms = [Term(_moved(t.given, new), new[t.first], new[t.second], t.weight) for t in proof.terms]
    return Proof(symmetries, terms, proof.denominator)


def _numbers(listed: object, count: int) -> list[int]:
    if (
        not isinstance(listed, list)
        or [type(n) is int and n >= 0 for n in listed] != [True] * count
    ):
        raise Rejected(f"a symmetry or a term is not a list of {count} whole numbers")
    return listed

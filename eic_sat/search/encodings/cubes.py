"""The parts into which a SAT question is cut, and which of them are still open.

A cube is a case of the echelon form with the signs of its first few split bits. The cubes of a
case form a binary tree, so refuted cubes of any depths, from any runs, fit together.
"""

from collections.abc import Container, Iterable, Iterator
from typing import NamedTuple

from eic_sat.problem.code import Pair
from eic_sat.proofs.formulas.columns import Case, cases
from eic_sat.search import tuning

# Stored cubes mean the same only while the cases, the echelon form, the split bits, the
# elimination and the breaking of automorphisms stay as they are.
FORMULA_VERSION = 1
Cube = tuple[Case, tuple[int, ...]]
WHOLE: Cube = (), ()


class Question(NamedTuple):
    """Whether there is a code of `length` messages, for C or else for D, asked with these pins.

    With `orders`, it is asked by eliminating those chains, and has no pins.
    """

    central: bool
    length: int
    chain: tuple[Pair, ...]
    transposed: bool
    orders: tuple[tuple[Pair, ...], ...] = ()

    def cases(self) -> list[Case]:
        """D is not cut by cases: its formula is too large to build and learn again for each."""
        return cases(self.length - len(self.chain) if self.central and not self.orders else 0)


def open_cubes(
    question: Question,
    refuted: set[Cube],
    split: Iterable[Cube],
    depth: int,
    kept: Container[Cube] = (),
) -> list[Cube]:
    """Cubes that cover all but the `refuted`. They lie below those that were `split`, and weigh at
    most 2^-`depth`, but for any that are `kept` as they are."""
    inner = set(split)
    for case, signs in [*refuted, *inner]:
        while signs and (case, signs := signs[:-1]) not in inner:
            inner.add((case, signs))

    def leaves(cube: Cube) -> Iterator[Cube]:
        case, signs = cube
        if cube in refuted:
            return
        shallow = _weight(cube) > 0.5**depth
        if cube in kept or not (shallow or cube in inner):
            yield cube
        else:
            yield from leaves((case, (*signs, 1)))
            yield from leaves((case, (*signs, -1)))

    return [cube for case in question.cases() for cube in leaves((case, ()))]


def settled_share(question: Question, refuted: set[Cube]) -> float:
    """A rough share of the whole proof."""
    whole = sum(_weight((case, ())) for case in question.cases())
    return 1 - sum(map(_weight, open_cubes(question, refuted, (), 0))) / whole


def merged_cubes(refuted: set[Cube]) -> list[Cube]:
    """The same, with any two halves of a cube joined."""
    joined = set(refuted)
    for case, signs in sorted(refuted, key=lambda cube: -len(cube[1])):
        while signs and joined >= (halves := {(case, signs), (case, (*signs[:-1], -signs[-1]))}):
            joined -= halves
            joined.add((case, signs := signs[:-1]))
    return sorted(joined)


def _weight(cube: Cube) -> float:
    """Roughly its share of the work on the first case."""
    case, signs = cube
    ones = signs.count(1)
    return (
        tuning.Prover.miss ** case.count(False)
        * tuning.Prover.one**ones
        * (1 - tuning.Prover.one) ** (len(signs) - ones)
    )

"""Check a refutation in binary LRAT. This file is the whole checker, and has a twin in the core.

A proof adds clauses to a formula, and ends with the empty clause. Each comes with hints: the ids
of earlier clauses. Suppose that the new clause is false. Each hint in turn must then have only one
literal left that can be true, and so forces it, until some hint has none. Nothing else is accepted.

The file is a sequence of numbers, in 7 bits a byte from the lowest, with the top bit set in all
but the last byte. A literal or an id x is written as 2x, and -x as 2x + 1. A step is one of

    "a", id, literals, 0, hints, 0        add a clause, whose id is the next one
    "d", ids, 0                           forget these clauses
"""

from collections.abc import Iterable, Iterator, Sequence

ADD, DELETE = b"ad"


def check(clauses: Sequence[Sequence[int]], variables: int, proof: Iterable[bytes]) -> None:
    """Raise ValueError with the reason, unless the proof shows the clauses unsatisfiable."""
    known = {
        2 * number: [2 * abs(literal) + (literal < 0) for literal in clause]
        for number, clause in enumerate(clauses, 1)
    }
    last, lists = 2 * len(clauses), lists_in(proof)
    for step in lists:
        if step[:1] == [DELETE]:
            for number in step[1:]:
                if known.pop(number, None) is None:
                    raise ValueError("it refers to a clause that is not there")
            continue
        if len(step) < 2 or step[0] != ADD:
            raise ValueError("it is not in binary LRAT")
        if step[1] != (last := last + 2):
            raise ValueError("its clauses are not numbered in order")
        clause = step[2:]
        if clause and not 2 <= min(clause) <= max(clause) <= 2 * variables + 1:
            raise ValueError("it names a variable that the formula does not have")
        if (hints := next(lists, None)) is None:
            break
        _require_conflict(set(clause), hints, known)
        if not clause:
            return
        known[last] = clause
    raise ValueError("it ends before the empty clause")


def _require_conflict(false: set[int], hints: list[int], known: dict[int, list[int]]) -> None:
    """Propagate along the hints, starting from these `false` literals."""
    for hint in hints:
        if hint not in known:
            raise ValueError("it refers to a clause that is not there")
        unit = 0
        for literal in known[hint]:
            if literal not in false and literal != unit:
                if unit:
                    raise ValueError("a hint is no unit clause")
                unit = literal
        if not unit:
            return
        false.add(unit ^ 1)  # its negation
    raise ValueError("the hints of a clause lead to no conflict")


def lists_in(proof: Iterable[bytes]) -> Iterator[list[int]]:
    """The numbers up to each zero."""
    numbers: list[int] = []
    value = shift = 0
    for piece in proof:
        for byte in piece:
            if byte >= 128:
                value |= byte - 128 << shift
                if (shift := shift + 7) > 28:
                    raise ValueError("a number in it is too long")
                continue
            if (value := value | byte << shift) > 0xFFFFFFFF:
                raise ValueError("a number in it is too long")
            if value:
                numbers.append(value)
            else:
                yield numbers
                numbers = []
            value = shift = 0

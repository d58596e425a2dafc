"""What a repair has left to do, as ordinary instances: two for codes, and one for a bound."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

from eic_sat.problem.code import SERVER, Code, Row
from eic_sat.problem.coded import Definition
from eic_sat.problem.instance import Instance, instance_of
from eic_sat.problem.numbered import Numbered
from eic_sat.search import tuning
from eic_sat.search.repairs.neighbourhood import Neighbourhood
from eic_sat.search.repairs.situation import Needs, Situation


class Residue(NamedTuple):
    """An instance on some of the blocks. Its nodes stand for the `nodes` here, one maybe twice."""

    instance: Instance
    nodes: Sequence[int]
    blocks: Sequence[int]

    def lifted(self, code: Code) -> Code:
        sender, block = [*self.nodes, SERVER], self.blocks.__getitem__
        return [Row(sender[row.sender], tuple(map(block, row.blocks))) for row in code]


class _Role(NamedTuple):
    name: str
    node: int
    has: set[int]
    needs: Sequence[int]
    sends: bool


def afresh(situation: Situation) -> Residue:
    """The waiting requests, as if no earlier message were of any more use.

    A node may know a block that it cannot send, or in T, send one that it may not decode with.
    Such a node appears twice: as a sender, and as a receiver that only listens.
    """
    blocks, roles = set(chain(*situation.wanted.values())), []
    for node, recovered in situation.recovered.items():
        known = blocks.intersection(
            chain(situation.held[node], () if situation.task else recovered)
        )
        store = blocks & situation.rich_stores.get(node, set())
        needs, whole = situation.wanted.get(node, ()), bool(store) and store == known
        if needs or whole:
            roles.append(_Role(f"n{node}", node, known, needs, whole))
        if store and not whole:
            roles.append(_Role(f"s{node}", node, store, (), True))
    return _residue(situation, roles, blocks)


def after_hearing(situation: Situation, code: Code) -> tuple[Residue, Code] | None:
    """The waiting requests, with what each node has heard as coded blocks, and this code for them.

    A node cannot send what it has only heard, so it appears as a receiver and as a sender. In T
    each sender keeps its task, which is an island with only that sender's earlier messages.
    There is no such instance if it would be too large.
    """
    roles, blocks, coded, start = list[_Role](), list[int](), list[Definition[int]](), list[Row]()
    for sender, rows, needs in _tasks(situation, code):
        named = chain(*needs.values(), *(row.blocks for row in rows))
        around, first = Neighbourhood(situation, named, sender), len(blocks)
        if first + around.size > tuning.Coded.most_blocks:
            return None
        names, sums, heard = around.coded()
        place = {block: first + index for index, block in enumerate(names)}
        blocks += names + [-1] * len(sums)  # no sender holds those
        coded += (Definition(first + b, tuple((first + t, c) for t, c in own)) for b, own in sums)
        for node, own in needs.items():
            has = {place[b] for b in situation.held[node] if b in place}
            has.update(first + message for message in heard[node])
            roles.append(_Role(f"n{len(roles)}", node, has, [place[b] for b in own], False))
        number = {SERVER: SERVER}
        for node, store in situation.rich_stores.items():
            if sender in (None, node) and node != SERVER:
                number[node], has = len(roles), {place[b] for b in store if b in place}
                roles.append(_Role(f"n{len(roles)}", node, has, (), True))
        start += (
            Row(number[row.sender], tuple(sorted(map(place.__getitem__, row.blocks))))
            for row in rows
        )
    numbered = _numbered(roles, [f"b{block}" for block in range(len(blocks))], int)
    instance = instance_of(replace(numbered, coded=coded))
    return Residue(instance, [role.node for role in roles], blocks), start


def _tasks(situation: Situation, code: Code) -> Iterator[tuple[int | None, Code, Needs]]:
    """The new messages that decode together, with their one sender in T, and what they serve."""
    left: Needs = {node: list(ways) for node, ways in situation.waiting.items()}
    if not situation.task:
        yield None, code, left
    for sender in dict.fromkeys(row.sender for row in code) if situation.task else ():
        rows, before = [row for row in code if row.sender == sender], left
        left = situation.unserved(before, rows)
        served = {node: sorted(set(own).difference(left[node])) for node, own in before.items()}
        yield sender, rows, {node: own for node, own in served.items() if own}


def relaxed(situation: Situation) -> Residue:
    """Give each node every block of every message that it got. Those messages then tell nobody
    anything, so any repair is a code for this instance, with no message more.

    Its nodes are named as in the instance that is solved afresh.
    """

    def heard(node: int, block: int) -> bool:
        missed = situation.losses.missed.get(node, ())
        return any(position not in missed for position in situation.carrying.get(block, ()))

    needs = {u: [b for b in ways if not heard(u, b)] for u, ways in situation.waiting.items()}
    blocks, roles = set(chain(*needs.values())), []
    carried = blocks & situation.carrying.keys()
    for node in situation.recovered:
        known = blocks.intersection(situation.held[node]) | {b for b in carried if heard(node, b)}
        sends = bool(known) and node in situation.rich_stores
        if sends or needs.get(node):
            roles.append(_Role(f"n{node}", node, known, needs.get(node, ()), sends))
    return _residue(situation, roles, blocks)


def _residue(situation: Situation, roles: Sequence[_Role], blocks: set[int]) -> Residue:
    kept = sorted(blocks)
    place = {block: index for index, block in enumerate(kept)}.__getitem__
    numbered = _numbered(roles, [situation.cut.blocks[block] for block in kept], place)
    return Residue(instance_of(numbered), [role.node for role in roles], kept)


def _numbered(
    roles: Sequence[_Role], names: Sequence[str], place: Callable[[int], int]
) -> Numbered:
    return Numbered(
        tuple(role.name for role in roles),
        tuple(names),
        [sorted(map(place, role.has)) for role in roles],
        [sorted(map(place, role.needs)) for role in roles],
        frozenset(number for number, role in enumerate(roles) if not role.sends),
    )

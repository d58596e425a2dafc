"""What a repair has left to do, as ordinary instances: one for a code, and one for a bound."""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

from eic_sat.problem.code import SERVER, Code, Row
from eic_sat.problem.instance import Instance, instance_of
from eic_sat.problem.numbered import Numbered
from eic_sat.search.repairs.situation import Situation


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
    numbered = Numbered(
        tuple(role.name for role in roles),
        tuple(situation.cut.blocks[block] for block in kept),
        [sorted(map(place, role.has)) for role in roles],
        [sorted(map(place, role.needs)) for role in roles],
        frozenset(number for number, role in enumerate(roles) if not role.sends),
    )
    return Residue(instance_of(numbered), [role.node for role in roles], kept)

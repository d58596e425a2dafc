"""An instance in numbers. Nodes and blocks are numbered once, when the instance is made."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, compress, count, repeat
from operator import itemgetter
from typing import Any

from eic_sat.base import frames, limits
from eic_sat.base.labels import are_labels, described, label, label_list, natural_order, quoted
from eic_sat.errors import InstanceError, require
from eic_sat.problem.coded import Coded, Definition, in_parts, require_expandable, tied_sets
from eic_sat.problem.parts import part_names

ByNode = Mapping[Any, Any] | Iterable[Any]
Rows = Sequence[Sequence[int]]  # by node, some blocks
_Side = dict[str, Sequence[int]]
Content = list[tuple[str, list[str], list[str], bool]]


@dataclass(frozen=True, eq=False, repr=False)
class Numbered:
    """Node u has the label `nodes[u]`, and block b the label `blocks[b]`. Each row ascends."""

    nodes: tuple[str, ...]
    blocks: tuple[str, ...]
    held: Rows
    needed: Rows
    silent: frozenset[int] = frozenset()  # the nodes that only listen
    coded: Sequence[Definition[int]] = ()

    @staticmethod
    def of(
        has: ByNode, needs: ByNode, listeners: Iterable[Any], order: Iterable[Any] | None
    ) -> Numbered:
        """Check the arguments of an `Instance`, and number their labels."""
        sides = _by_node(has, needs)
        nodes, (seen, has_rows, needs_rows) = tuple(sides["has"] | sides["needs"]), _as_seen(sides)
        entries = sum(map(len, chain(has_rows.values(), needs_rows.values())))
        limits.require_size(len(nodes), len(seen), entries)
        blocks = _block_order(seen, order)
        limits.require_size(len(nodes), len(blocks))
        place = [0] * (len(seen) + 1)  # the last one takes the blocks that no row has
        for number, first in enumerate(map(seen.get, blocks, repeat(len(seen)))):
            place[first] = number
        held, needed = [], []
        for node in nodes:
            stored, wanted = (
                sorted(_picked(place, rows.pop(node, ()))) for rows in (has_rows, needs_rows)
            )
            if len({*stored, *wanted}) < len(stored) + len(wanted):
                stored, wanted = sorted(set(stored)), sorted(set(wanted))
                if both := set(stored).intersection(wanted):
                    block = quoted(blocks[min(both)])
                    raise InstanceError(f"node {quoted(node)} both has and needs block {block}")
            held.append(tuple(stored))
            needed.append(tuple(wanted))
        quiet = set(label_list(listeners, "listeners"))
        if unknown := quiet.difference(nodes):
            raise InstanceError(f"listeners: there is no node {quoted(min(unknown))}")
        silent = frozenset(u for u, node in enumerate(nodes) if node in quiet)
        return Numbered(nodes, blocks, held, needed, silent)

    def with_coded(self, coded: Coded, sort: bool) -> Numbered:
        """With these checked definitions. New blocks come last, unless all are to be sorted."""
        named = dict.fromkeys(chain(self.blocks, *coded.values(), coded))
        limits.require_size(len(self.nodes), len(named))
        blocks = tuple(natural_order(named) if sort else named)
        number = {block: place for place, block in enumerate(blocks)}
        definitions = [
            Definition(number[block], tuple((number[term], c) for term, c in terms.items()))
            for block, terms in coded.items()
        ]
        require_expandable(definitions)
        moved = [number[block] for block in self.blocks]
        held, needed = (
            [tuple(sorted(_picked(moved, row))) for row in rows]
            for rows in (self.held, self.needed)
        )
        return Numbered(self.nodes, blocks, held, needed, self.silent, definitions)

    def labelled_sums(self) -> dict[str, dict[str, int]]:
        name = self.blocks
        return {name[b]: {name[term]: c for term, c in terms} for b, terms in self.coded}

    @cached_property
    def senders(self) -> list[int]:
        return [node for node in range(len(self.nodes)) if node not in self.silent]

    @property
    def request_count(self) -> int:
        return sum(map(len, self.needed))

    @property
    def entry_count(self) -> int:
        """The pairs of a node and a block that it has or needs."""
        return sum(map(len, self.held)) + self.request_count

    def needed_blocks(self) -> list[int]:
        return list(compress(count(), self._marked(self.needed)))

    def labelled(self, rows: Rows) -> dict[str, tuple[str, ...]]:
        name = self.blocks.__getitem__
        return {node: tuple(map(name, row)) for node, row in zip(self.nodes, rows, strict=True)}

    def content(self) -> Content:
        """What makes two instances the same: who has, needs and sends what, in sorted order.

        Stored digests are made from this, so it must stay as it is.
        """
        name = self.blocks.__getitem__
        return sorted(
            (node, sorted(map(name, held)), sorted(map(name, needed)), u not in self.silent)
            for u, node, held, needed in zip(count(), self.nodes, self.held, self.needed)
        )

    def identity(self) -> list[Any]:
        """The `content`, and after it the definitions, if there are any."""
        sums = sorted((block, sorted(own.items())) for block, own in self.labelled_sums().items())
        return [*self.content(), *[{"coded": sums}] * bool(sums)]

    def unsendable(self) -> tuple[int, int] | None:
        """The first request for a block that no sender holds, and that no definition names."""
        stores = map(self.held.__getitem__, self.senders)
        sendable = self._marked(chain(stores, tied_sets(self.coded)))
        requests = ((u, b) for u, row in enumerate(self.needed) for b in row if not sendable[b])
        return next(requests, None) if 0 in sendable else None

    def _marked(self, rows: Iterable[Sequence[int]]) -> bytearray:
        marks = bytearray(len(self.blocks))
        for block in chain.from_iterable(rows):
            marks[block] = 1
        return marks

    def cut(self, counts: Mapping[str, int]) -> Numbered:
        """With these blocks cut into so many parts each.

        A whole block is left out if a part takes its name, so nobody may need it.
        """
        names = {block: part_names(block, count) for block, count in counts.items()}
        taken = set(chain.from_iterable(names.values())).intersection(self.blocks) - names.keys()
        needed = map(self.blocks.__getitem__, chain.from_iterable(self.needed if taken else ()))
        require(taken.isdisjoint(needed), "no part has a needed block's name")
        blocks: list[str] = []
        parts = []
        for block in self.blocks:
            own = names.get(block, [] if block in taken else [block])
            parts.append(list(range(len(blocks), len(blocks) + len(own))))
            blocks += own
        entries = sum(map(len, map(parts.__getitem__, chain(*self.held, *self.needed))))
        limits.require_size(len(self.nodes), len(blocks), entries)

        def cut(rows: Rows) -> Rows:
            return [tuple(chain.from_iterable(map(parts.__getitem__, row))) for row in rows]

        spelled = tuple(label_list(blocks, "blocks"))  # the name of a part may be too long
        whole = Numbered(self.nodes, spelled, cut(self.held), cut(self.needed), self.silent)
        if not self.coded:
            return whole
        splits = {counts.get(self.blocks[b]) for own in tied_sets(self.coded) for b in own}
        if splits != {None} and (None in splits or len(splits) > 1 or 1 in splits):
            raise InstanceError("coded blocks and their terms must all be cut into as many parts")
        return whole.with_coded(in_parts(self.labelled_sums(), splits.pop() or 1), sort=False)


def by_block(rows: Rows, count: int) -> tuple[int, ...]:
    """For each block, the set of the nodes whose row has it."""
    columns = [0] * count
    for node, row in enumerate(rows):
        bit = 1 << node
        for block in row:
            columns[block] |= bit
    return tuple(columns)


def _by_node(has: ByNode, needs: ByNode) -> dict[str, dict[str, Any]]:
    """Each of the two sides by the labels of the nodes."""
    has, needs = frames.as_mappings(has, needs)
    held, needed = _rows(has, "has"), _rows(needs, "needs")
    if isinstance(has, Mapping) != isinstance(needs, Mapping):
        raise InstanceError("has and needs must both be lists, or both be mappings by node")
    if not isinstance(has, Mapping) and len(held) != len(needed):
        raise InstanceError(
            f"has lists {len(held)} nodes but needs lists {len(needed)}; they must be equal"
        )
    return {"has": held, "needs": needed}


def _rows(rows: ByNode, side: str) -> dict[str, Any]:
    if isinstance(rows, str | bytes) or not isinstance(rows, Iterable):
        raise InstanceError(f"{side}: expected a list for each node, found {described(rows)}")
    pairs = (
        rows.items()
        if isinstance(rows, Mapping)
        else ((f"n{number}", row) for number, row in enumerate(rows, 1))
    )
    result: dict[str, Any] = {}
    stable = type(rows) in (dict, list, tuple)  # a generator may refill one list for every node
    for key, row in pairs:
        node = label(key, f"{side}: node name")
        if node in result:
            raise InstanceError(f"{side}: node {quoted(node)} is named twice")
        limits.require_at_most(len(result) + 1, limits.MAX_NODES, "nodes")
        listed = stable and (type(row) is list or type(row) is tuple)
        result[node] = row if listed else label_list(row, f"{side} of node {quoted(node)}")
    return result


def _as_seen(sides: dict[str, dict[str, Any]]) -> tuple[dict[str, int], _Side, _Side]:
    """Number the labels as they are first seen, and give both sides in those numbers.

    Most rows hold labels already, and then it is enough to check each distinct one.
    """

    def numbered() -> tuple[dict[str, int], _Side, _Side]:
        # With one key that is no string, Python stores the hashes, which speeds a large table up.
        seen = defaultdict[Any, int](count().__next__, {(other := object()): -1})
        has, needs = ({u: _picked(seen, row) for u, row in side.items()} for side in sides.values())
        del seen[other]
        return seen, has, needs

    with suppress(TypeError):  # from an item that cannot be hashed
        if are_labels((found := numbered())[0]):
            return found
    for side, rows in sides.items():
        for node, row in rows.items():
            rows[node] = label_list(row, f"{side} of node {quoted(node)}")
    return numbered()


def _picked(table: Any, keys: Sequence[Any]) -> Sequence[int]:
    """The entries under these keys. On a long row, this is twice as quick as `map`."""
    return itemgetter(*keys)(table) if len(keys) > 1 else [table[key] for key in keys]


def _block_order(used: Mapping[str, int], given: Iterable[Any] | None) -> tuple[str, ...]:
    if given is None:
        return tuple(natural_order(used))
    order = tuple(label_list(given, "blocks"))
    if len(set(order)) != len(order):
        raise InstanceError("blocks: a block is named twice")
    if missing := used.keys() - order:
        raise InstanceError(f"blocks: block {quoted(min(missing))} is used but not listed")
    return order

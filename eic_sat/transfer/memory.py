"""Carry a plan out on bytes in memory, for a transport of one's own."""

import warnings
from collections.abc import Iterable, Mapping
from itertools import chain
from numbers import Integral
from typing import Any

from eic_sat.base.labels import described, known_node, label, quoted
from eic_sat.errors import DecodeError, InstanceError
from eic_sat.formats.objects import SolutionLike, as_solution
from eic_sat.problem.coded import unequal_sizes
from eic_sat.problem.messages import Decoding
from eic_sat.problem.words import shortened
from eic_sat.transfer.lengths import Lengths
from eic_sat.transfer.plan import Plan
from eic_sat.transfer.routes import Routes, everything_decodable, found_routes, stated_routes
from eic_sat.transfer.xor import sums

_UNEVEN = (
    "a message adds up blocks of unequal length; give their sizes to decode, "
    "or a short one may come back padded with zeros"
)
_PADDING = bytes(4)  # fewer zeros end many a block by chance


def encode(
    solution: SolutionLike, node: str | int | None, blocks: Mapping[Any, Any]
) -> dict[int, bytes]:
    """XOR a sender's blocks into the payloads of its messages.

    A payload is as long as its longest block, or part of a block. It has no header and no checksum,
    so the transport must carry its position, and must deliver it unchanged or not at all.
    It warns if a message adds up blocks of unequal length, and the plan does not state their sizes.

    Args:
        solution: A solution over GF(2), on whole, split or sized blocks.
        node: The sender, or None for the server of the centralized model.
        blocks: The sender's whole blocks by label, as bytes or any other buffer.

    Returns:
        The payload of each of its messages, by position in `solution.messages`.

    Raises:
        InstanceError: A block is missing, or has another size than the plan was made for.

    Examples:
        >>> swap = eic_sat.Instance({"u": ["A"], "w": ["B"]}, {"u": ["B"], "w": ["A"]})
        >>> plan = eic_sat.solve(swap, "centralized")
        >>> eic_sat.encode(plan, None, {"A": b"AAAA", "B": b"bbbb"})
        {0: b'####'}
    """
    plan = Plan(as_solution(solution))
    sender = None if node is None else _node(plan, node)
    positions = plan.sent_by(sender, "give None as the node", "name one of them")
    rows = [plan.solution.messages[position].blocks for position in positions]
    held = _blocks(plan, blocks)
    pieces = _pieces(plan, held, chain.from_iterable(rows))
    files = ({len(held[plan.piece(label).file]) for label in row} for row in rows)
    if not plan.sizes and len(set(map(len, held.values()))) > 1 and any(len(f) > 1 for f in files):
        warnings.warn(_UNEVEN, stacklevel=2)
    return dict(zip(positions, sums(pieces, rows), strict=True))


def decode(
    solution: SolutionLike,
    node: str | int,
    blocks: Mapping[Any, Any],
    messages: Mapping[int, Any],
    *,
    sizes: Mapping[Any, int] | int | None = None,
) -> dict[str, bytes]:
    """Recover the blocks that a node needs from the payloads that it has received.

    When a message or a block is missing, other messages are used if the code has any to spare.

    Args:
        solution: The solution that the payloads were made with.
        node: The receiver.
        blocks: The whole blocks that it holds, by label.
        messages: The payloads from `encode`, by position.
        sizes: The bytes of each block, or one number for all. A plan for bytes or peak states them.
            Any other plan needs them when blocks differ in size: if nothing at this node shows that
            they do, a short block would come back padded with zeros. One that ends in four zeros
            then gets a warning.

    Returns:
        The needed blocks by label, and after a repair any that the node is to pass on. If the
            solution has no `decoding`, they are all that the node lacks and can decode.

    Raises:
        DecodeError: Some needed block cannot be recovered. The error carries those that can.
        InstanceError: An argument is bad.

    Examples:
        >>> swap = eic_sat.Instance({"u": ["A"], "w": ["B"]}, {"u": ["B"], "w": ["A"]})
        >>> plan = eic_sat.solve(swap, "centralized")
        >>> eic_sat.decode(plan, "u", {"A": b"AAAA"}, {0: b"####"})
        {'B': b'bbbb'}
    """
    plan = Plan(as_solution(solution))
    receiver, held = _node(plan, node), _blocks(plan, blocks)
    payloads, stated = _payloads(plan, messages), Lengths(plan, held, sizes)
    causes = []
    for position in stated.cut_short(payloads):
        del payloads[position]
        causes.append(f"message {position} is cut short")
    needed, routes, obstacles = _routes(plan, receiver, held, payloads)
    lengths, causes = stated.of_blocks(routes, payloads), causes + obstacles
    if unknown := routes.keys() - lengths.keys():
        causes.append("the blocks may differ in length, so give their sizes")
    entries = [entry for block in routes if block not in unknown for entry in routes[block]]
    sources: dict[Any, memoryview] = {
        p: payloads[p] for p in {p for e in entries for p in e.messages}
    }
    sources |= _pieces(plan, held, chain.from_iterable(entry.side for entry in entries))
    parts: dict[str, list[bytes]] = {}
    rows = (entry.messages + entry.side for entry in entries)
    for entry, data in zip(entries, sums(sources, rows), strict=True):
        piece = plan.piece(entry.block)
        _, size = piece.extent(lengths[piece.file])
        if len(data) < size or data[size:].strip(b"\0"):
            unknown.add(piece.file)
            causes.append("a payload or a block does not fit the sizes, and may be damaged")
        parts.setdefault(piece.file, []).append(data[:size])
    recovered = {
        block: b"".join(parts[block]) for block in needed if block in parts and block not in unknown
    }
    if padded := [b for b in stated.guessed if recovered.get(b, b"").endswith(_PADDING)]:
        warnings.warn(
            f"block {quoted(padded[0])} ends in zeros, which may be padding, since nothing here "
            "states its length; give sizes to be sure",
            stacklevel=2,
        )
    if missing := [block for block in needed if block not in recovered]:
        names, why = (
            shortened(map(quoted, missing), ", "),
            "; ".join(list(dict.fromkeys(causes))[:3]),
        )
        raise DecodeError(
            f"node {quoted(receiver)} cannot recover {names}: {why}", recovered, missing
        )
    return recovered


def _routes(
    plan: Plan, node: str, held: Mapping[str, memoryview], payloads: Mapping[int, memoryview]
) -> tuple[list[str], dict[str, list[Decoding]], list[str]]:
    """The needed blocks, a decoding of each part of those in reach, and why the rest are not."""
    lost = set(range(plan.solution.length)) - payloads.keys()
    stated: Routes = (
        everything_decodable(plan, held.keys(), lost)
        if plan.solution.decoding is None
        else stated_routes(plan, node)
    )
    usable = {piece.label for block in held for piece in plan.parts_of(block)}
    routes, blocked = {}, []
    for block in stated.files:
        route = stated.of(plan, block) or []
        if route and all(lost.isdisjoint(e.messages) and usable.issuperset(e.side) for e in route):
            routes[block] = route
        else:
            blocked.append((block, route))
    if not blocked:
        return stated.files, routes, []
    detours = found_routes(plan, dict(blocked), held.keys() - set(stated.files), lost)
    routes |= {block: detours.of(plan, block) or [] for block in detours.files}
    entries = [entry for block, route in blocked if block not in routes for entry in route]
    absent = sorted(lost.intersection(chain.from_iterable(entry.messages for entry in entries)))
    lacked = sorted(
        {plan.piece(b).file for entry in entries for b in entry.side if b not in usable}
    )
    causes = [f"it lacks the messages at {shortened(map(str, absent), ', ')}"] * bool(absent)
    causes += [f"it lacks its own {shortened(map(quoted, lacked), ', ')}"] * bool(lacked)
    return stated.files, routes, causes + list(stated.problems.values())


def _node(plan: Plan, node: object) -> str:
    name, instance = label(node, "node"), plan.solution.instance
    return name if instance is None else known_node(name, instance.nodes)


def _blocks(plan: Plan, given: Mapping[Any, Any]) -> dict[str, memoryview]:
    blocks = {
        label(key, "blocks"): _bytes(key, data, "block") for key, data in _items(given, "blocks")
    }
    for block in blocks.keys() & plan.sizes.keys():
        if len(blocks[block]) != plan.sizes[block]:
            raise InstanceError(
                f"block {quoted(block)} has {len(blocks[block]):,} bytes, "
                f"but the plan was made for {plan.sizes[block]:,}"
            )
    if uneven := unequal_sizes(plan.tied, {block: len(data) for block, data in blocks.items()}):
        raise InstanceError(uneven)
    return blocks


def _payloads(plan: Plan, given: Mapping[int, Any]) -> dict[int, memoryview]:
    for position, _ in _items(given, "messages"):
        if not isinstance(position, Integral) or not 0 <= int(position) < plan.solution.length:
            raise InstanceError(f"the solution has no message at position {described(position)}")
    return {int(position): _bytes(position, data, "message") for position, data in given.items()}


def _items(given: Any, name: str) -> Iterable[tuple[Any, Any]]:
    if not isinstance(given, Mapping):
        raise InstanceError(f"{name} must be a mapping to bytes, not {described(given)}")
    return given.items()


def _bytes(key: object, data: Any, what: str) -> memoryview:
    try:
        view = memoryview(data)
    except TypeError:
        raise InstanceError(f"{what} {described(key)} is {described(data)}, not bytes") from None
    return view.cast("B") if view.c_contiguous and view.nbytes else memoryview(view.tobytes())


def _pieces(
    plan: Plan, held: Mapping[str, memoryview], labels: Iterable[str]
) -> dict[Any, memoryview]:
    """The stretch of a held block that each label stands for."""
    pieces = {}
    for piece in map(plan.piece, dict.fromkeys(labels)):
        if piece.file not in held:
            raise InstanceError(f"block {quoted(piece.file)} is missing")
        offset, size = piece.extent(len(held[piece.file]))
        pieces[piece.label] = held[piece.file][offset : offset + size]
    return pieces

"""The arguments `has`, `needs` and `blocks` of an instance, checked and spelled as labels."""

from collections.abc import Iterable, Mapping
from typing import Any

from eic_sat.base import frames, limits
from eic_sat.base.labels import described, label, label_list, natural_order, quoted
from eic_sat.errors import InstanceError

ByNode = Mapping[Any, Any] | Iterable[Any]


def labelled(has: ByNode, needs: ByNode) -> tuple[dict[str, list[str]], dict[str, list[str]]]:
    """Both sides by node."""
    has, needs = frames.as_mappings(has, needs)
    held, needed = _by_node(has, "has"), _by_node(needs, "needs")
    if isinstance(has, Mapping) != isinstance(needs, Mapping):
        raise InstanceError("has and needs must both be lists, or both be mappings by node")
    if not isinstance(has, Mapping) and len(held) != len(needed):
        raise InstanceError(
            f"has lists {len(held)} nodes but needs lists {len(needed)}; they must be equal"
        )
    return held, needed


def _by_node(rows: ByNode, side: str) -> dict[str, list[str]]:
    if isinstance(rows, str | bytes) or not isinstance(rows, Iterable):
        raise InstanceError(f"{side}: expected a list for each node, found {described(rows)}")
    pairs = (
        rows.items()
        if isinstance(rows, Mapping)
        else ((f"n{number}", row) for number, row in enumerate(rows, 1))
    )
    result: dict[str, list[str]] = {}
    for key, row in pairs:
        node = label(key, f"{side}: node name")
        if node in result:
            raise InstanceError(f"{side}: node {quoted(node)} is named twice")
        limits.require_at_most(len(result) + 1, limits.MAX_NODES, "nodes")
        result[node] = label_list(row, f"{side} of node {quoted(node)}")
    return result


def block_order(used: Mapping[str, None], given: Iterable[Any] | None) -> tuple[str, ...]:
    if given is None:
        return tuple(natural_order(used))
    order = tuple(label_list(given, "blocks"))
    if len(set(order)) != len(order):
        raise InstanceError("blocks: a block is named twice")
    if missing := used.keys() - order:
        raise InstanceError(f"blocks: block {quoted(min(missing))} is used but not listed")
    return order

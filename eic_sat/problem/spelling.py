"""The lists and records of a solution file, as JSON-ready values."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from eic_sat.problem.messages import Clique as Clique
from eic_sat.problem.messages import Cover, Decoding, Message, Repair


def cover_keys(cover: Cover) -> dict[str, Any]:
    data: dict[str, Any] = {"size": cover.size, "optimal": cover.optimal}
    if cover.lp_value is not None:
        data |= {"lp_value": str(cover.lp_value), "lp_optimal": cover.lp_optimal}
    data["cliques"] = [
        {"sender": sender, "requests": [list(request) for request in requests]}
        for sender, requests in cover.cliques
    ]
    return data


def repair_keys(repair: Repair) -> dict[str, Any]:
    return {
        "start": repair.start,
        "failed": list(repair.failed),
        "lost": list(repair.lost),
        "missed": {node: list(positions) for node, positions in repair.missed.items()},
        "relays": {node: list(blocks) for node, blocks in repair.relays.items()},
        "gone": list(map(list, repair.gone)),
        "lower_bound": repair.lower_bound,
    }


def message_items(messages: Sequence[Message], field: int) -> Iterator[dict[str, Any]]:
    items = ({"sender": sender, "blocks": list(blocks)} for sender, blocks in messages)
    return items if field == 2 else map(_with_coefficients, items, messages)


def decoding_items(decoding: Sequence[Decoding], field: int) -> Iterator[dict[str, Any]]:
    items = (
        {"node": node, "block": block, "messages": list(used), "side": list(side)}
        for node, block, used, side in decoding
    )
    return items if field == 2 else map(_with_coefficients, items, decoding)


def _with_coefficients(item: dict[str, Any], own: Message | Decoding) -> dict[str, Any]:
    return item | {"coefficients": list(own.coefficients)}

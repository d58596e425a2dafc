"""From the JSON values of a solution file to a Solution. Only the shape is checked here."""

import os
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import chain
from typing import Any

from eic_sat.algebra import fields
from eic_sat.base import amounts, limits
from eic_sat.base.labels import described, label, label_list, quoted
from eic_sat.check.decoding import Derived
from eic_sat.errors import InstanceError
from eic_sat.problem import coded as sums
from eic_sat.problem.messages import Clique, Cover, Decoding, Message, Repair, Request
from eic_sat.problem.solution import (
    CODED_FORMAT,
    EXTENDED_FORMAT,
    FORMAT,
    MESSAGES,
    MODELS,
    OBJECTIVES,
    REPAIRED_FORMAT,
    TASK,
    Solution,
)


def solution_from_dict(data: object) -> Solution:
    """Read a solution. `model` and `messages` suffice, and unknown keys are passed over."""
    if isinstance(data, str | os.PathLike):
        raise InstanceError("expected a solution, not text or a path; load_solution reads a file")
    if not isinstance(data, Mapping):
        raise InstanceError(f"a solution is a JSON object, but this is {described(data)}")
    if "witness" in data and "messages" not in data:
        raise InstanceError("this is a certificate, not a solution")
    known = FORMAT, EXTENDED_FORMAT, REPAIRED_FORMAT, CODED_FORMAT
    if (stated := data.get("format", FORMAT)) not in known:
        listed = f"{', '.join(known[:-1])} and {known[-1]}"
        raise InstanceError(f"format is {described(stated)}; this release reads {listed}")
    if stated in (REPAIRED_FORMAT, CODED_FORMAT):
        data = {**data, "format": EXTENDED_FORMAT}
    model = _field(data, "model", "the solution")
    if model not in MODELS:
        raise InstanceError(f"model is {described(model)}; choose from {', '.join(MODELS)}")
    split = _count(data.get("split", 1), "split", least=1)
    limits.require_at_most(split, limits.MAX_SPLIT, "parts in a split")
    if data.get("length") is not None:
        _count(data["length"], "length")
    weighing = _weighing(data, split)
    bound, certified = (
        None if data.get(key) is None else (_amount if weighing else _count)(data[key], key)
        for key in ("lower_bound", "certified_lower_bound")
    )
    field = _field_size(data)
    if field != 2 and weighing:
        raise InstanceError(
            f"a solution for {weighing['objective']} is over GF(2), not GF({field})"
        )
    messages = tuple(_message(*item, field) for item in _objects(data, "messages", "the solution"))
    repairs = _repairs(data, len(messages), field) if stated == REPAIRED_FORMAT else ()
    coded = _coded(data, field, weighing) if stated == CODED_FORMAT else {}
    decoding: Sequence[Decoding] | None = None
    if data.get("decoding") is not None:
        decoding = tuple(
            _decoding(*item, field) for item in _objects(data, "decoding", "the solution")
        )
    elif data.get("format") == EXTENDED_FORMAT and data.get("receivers") is not None:
        (has, needs), parts = _receivers(data["receivers"]), sums.in_parts(coded, split)
        decoding = Derived(has, needs, messages, model == TASK, field, repairs, parts)
    return Solution(
        model=model,
        messages=messages,
        decoding=decoding,
        method=str(data.get("method", "unknown")),
        lower_bound=bound or 0,
        proof=str(data.get("proof", "")),
        split=split,
        cover=None if data.get("cover") is None else _cover(data["cover"]),
        certified_lower_bound=certified,
        field=field,
        all_codes=data.get("all_codes") is True,
        repairs=repairs,
        coded=coded,
        **weighing,
    )


def _coded(data: Mapping[str, Any], field: int, weighing: Mapping[str, Any]) -> sums.Coded:
    if weighing:
        raise InstanceError(f"a solution for {weighing['objective']} has no coded blocks")
    coded = sums.checked(_field(data, "coded", "the solution"))
    sums.require_elements(coded, field)
    sums.require_expandable(sums.definitions_of(coded))
    return coded


def _repairs(data: Mapping[str, Any], length: int, field: int) -> tuple[Repair, ...]:
    if field != 2:
        raise InstanceError(f"a repaired solution is over GF(2), not GF({field})")
    repairs: list[Repair] = []
    for item, place in _objects(data, "repairs", "the solution"):
        start = _count(
            _field(item, "start", place), f"{place}.start", repairs[-1].start if repairs else 0
        )
        missed, relays = (
            _by_label(_field(item, key, place), place) for key in ("missed", "relays")
        )
        repair = Repair(
            start,
            tuple(label_list(_list(item, "failed", place), f"{place}.failed")),
            tuple(_count(position, f"{place}.lost") for position in _list(item, "lost", place)),
            {
                u: tuple(_count(p, f"{place}.missed") for p in _list(missed, u, place))
                for u in missed
            },
            {u: tuple(label_list(_list(relays, u, place), f"{place}.relays")) for u in relays},
            _requests(item, "gone", place),
            _count(item.get("lower_bound", 0), f"{place}.lower_bound"),
        )
        if start > length or max(chain(repair.lost, *repair.missed.values()), default=-1) >= start:
            raise InstanceError(f"{place}: it names a position past the messages before it")
        repairs.append(repair)
    return tuple(repairs)


def _field_size(data: Mapping[str, Any]) -> int:
    """Outside the second format, a value that is no number is passed over as a remark."""
    size = data.get("field", 2)
    if data.get("format") == EXTENDED_FORMAT or amounts.exact(size) is not None:
        return fields.checked_size(_count(size, "field"))
    return 2


def _coefficients(item: Mapping[str, Any], place: str, count: int, field: int) -> list[int]:
    if item.get("coefficients") is None:
        return []
    given = [_count(c, f"{place}.coefficients") for c in _list(item, "coefficients", place)]
    if len(given) != count:
        raise InstanceError(f"{place}: expected {count} coefficients, found {len(given)}")
    if max(given, default=0) >= field:
        raise InstanceError(
            f"{place}: the coefficient {described(max(given))} is no element of GF({field})"
        )
    return given


def _weighing(data: Mapping[str, Any], split: int) -> dict[str, Any]:
    """The fields that bytes and peak add. In the first format, such keys mean nothing."""
    objective = data.get("objective", MESSAGES)
    if data.get("format") != EXTENDED_FORMAT:
        if "format" in data or objective not in OBJECTIVES or "sizes" not in data:
            return {}
    elif objective not in OBJECTIVES:
        choices = ", ".join(OBJECTIVES)
        raise InstanceError(f"objective is {described(objective)}; choose from {choices}")
    if objective == MESSAGES:
        return {}
    if split != 1:
        raise InstanceError(f'a solution for {objective} has "parts", not a split')
    sizes = _by_label(_field(data, "sizes", "the solution"), "sizes")
    parts = {}
    for block, lengths in _by_label(data.get("parts") or {}, "parts").items():
        if not isinstance(lengths, list | tuple) or not lengths:
            raise InstanceError(f"parts of block {quoted(block)}: expected a list of their bytes")
        parts[block] = tuple([_size(length, "a part of block", block) for length in lengths])
    return {
        "objective": objective,
        "value": None if data.get("value") is None else _amount(data["value"], "value"),
        "sizes": {block: _size(size, "size of block", block) for block, size in sizes.items()},
        "parts": parts,
    }


def _by_label(data: object, place: str) -> dict[str, Any]:
    if not isinstance(data, Mapping):
        raise InstanceError(f"{place}: expected an object, found {described(data)}")
    return {label(block, place): value for block, value in data.items()}


def _size(value: object, what: str, block: str) -> int:
    return amounts.usable(amounts.size(value), what, block)


def _amount(value: object, place: str) -> amounts.Exact:
    number = amounts.exact(value)
    if number is None or number < 0:
        raise InstanceError(f"{place}: expected a number from 0, found {described(value)}")
    return number


def _message(item: Mapping[str, Any], place: str, field: int) -> Message:
    sender = item.get("sender")
    blocks = tuple(label_list(_field(item, "blocks", place), f"{place}.blocks"))
    given = _coefficients(item, place, len(blocks), field)
    return Message(None if sender is None else label(sender, f"{place}.sender"), blocks, given)


def _decoding(item: Mapping[str, Any], place: str, field: int) -> Decoding:
    positions = _list(item, "messages", place)
    node = label(_field(item, "node", place), f"{place}.node")
    block = label(_field(item, "block", place), f"{place}.block")
    used = tuple(_count(position, f"{place}.messages", least=None) for position in positions)
    side = tuple(label_list(item.get("side", ()), f"{place}.side"))
    given = _coefficients(item, place, len(used) + len(side), field)
    return Decoding(node, block, used, side, given)


def _receivers(data: object) -> tuple[dict[str, tuple[str, ...]], dict[str, tuple[str, ...]]]:
    if not isinstance(data, Mapping):
        raise InstanceError(f"receivers: expected an object, found {described(data)}")
    has, needs = {}, {}
    for key, item in data.items():
        node = label(key, "receivers")
        place = f"receiver {quoted(node)}"
        if not isinstance(item, Mapping):
            raise InstanceError(f"{place}: expected an object, found {described(item)}")
        has[node] = tuple(label_list(_field(item, "has", place), place))
        needs[node] = tuple(dict.fromkeys(label_list(_field(item, "needs", place), place)))
        if both := set(has[node]).intersection(needs[node]):
            raise InstanceError(f"{place} both has and needs block {quoted(min(both))}")
    return has, needs


def _cover(data: object) -> Cover:
    if not isinstance(data, Mapping):
        raise InstanceError(f"cover: expected an object, found {described(data)}")
    cliques = []
    for item, place in _objects(data, "cliques", "cover"):
        requests = _requests(item, "requests", place)
        sender = _field(item, "sender", place)
        cliques.append(
            Clique(None if sender is None else label(sender, f"{place}.sender"), requests)
        )
    value = None
    if data.get("lp_value") is not None:
        top, _, bottom = str(data["lp_value"]).partition("/")
        try:
            value = Fraction(int(top), int(bottom or 1))
        except (ValueError, ZeroDivisionError):
            raise InstanceError("cover.lp_value: expected a fraction such as 5/4") from None
    return Cover(tuple(cliques), data.get("optimal") is True, value, data.get("lp_optimal") is True)


def partition_from(data: object) -> dict[str, tuple[Request, ...]]:
    """The requests of each sender, from the key `partition`."""
    parts = _by_label(data, "partition")
    return {sender: _requests(parts, sender, "partition") for sender in parts}


def _requests(data: Mapping[str, Any], key: str, place: str) -> tuple[Request, ...]:
    pairs = [label_list(pair, place) for pair in _list(data, key, place)]
    if any(len(pair) != 2 for pair in pairs):
        raise InstanceError(f"{place}: a request is a pair [node, block]")
    return tuple((node, block) for node, block in pairs)


def _field(data: Mapping[str, Any], key: str, place: str) -> Any:
    if key not in data:
        raise InstanceError(f'{place} has no "{key}"')
    return data[key]


def _list(data: Mapping[str, Any], key: str, place: str) -> list[Any]:
    items = _field(data, key, place)
    if not isinstance(items, list | tuple):
        raise InstanceError(f'{place}: "{key}" must be a list, not {described(items)}')
    return list(items)


def _objects(
    data: Mapping[str, Any], key: str, place: str
) -> Iterator[tuple[Mapping[str, Any], str]]:
    for index, item in enumerate(_list(data, key, place)):
        if not isinstance(item, Mapping):
            raise InstanceError(f"{key}[{index}]: expected an object, found {described(item)}")
        yield item, f"{key}[{index}]"


def _count(value: object, place: str, least: int | None = 0) -> int:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, int):
        raise InstanceError(f"{place}: expected a whole number, found {described(value)}")
    if least is not None and value < least:
        raise InstanceError(f"{place}: expected at least {least}, found {described(value)}")
    return value

"""Instances in JSON: which spelling an object uses, and the two spellings made of lists."""

from typing import Any

from eic_sat.base import amounts
from eic_sat.base.labels import described, quoted
from eic_sat.errors import InstanceError
from eic_sat.formats.readers.json.nodes import from_nodes
from eic_sat.formats.readers.json_values import parse_json
from eic_sat.formats.readers.text import FOR_THE_REST, HEAD, Document, folded
from eic_sat.formats.readers.vocabulary import resembled, role
from eic_sat.problem.instance import Instance, revised

_SPELLING_OF = {
    "nodes": "nodes",
    "has": "lists",
    "needs": "lists",
    "B": "matrices",
    "R": "matrices",
    "edges": "graph",
    "arcs": "graph",
}
_OTHER_NAMES = {"b": "B", "r": "R", "links": "edges"}
_LABELLED = "nodes", "lists"  # the spellings that give the blocks no order
_SENDING = frozenset({"sends", "senders", "listeners"})


def read(document: Document) -> Instance:
    data = parse_json(document)
    if '"pgid"' in document.text and not (isinstance(data, dict) and _structural_keys(data)):
        from eic_sat.formats.readers import ceph

        if ceph.groups_in(data):
            raise InstanceError(ceph.UNSURE)
    if isinstance(data, list) and is_node_list(data):
        from eic_sat.formats.readers.json.records import from_records, is_row

        return from_records(data, document) if any(map(is_row, data[:HEAD])) else from_nodes(data)
    if not isinstance(data, dict):
        raise InstanceError(f"an instance is a JSON object, but this is {described(data)}")
    keys = _structural_keys(data)
    if not keys and (inner := _nested(data)):
        data, keys = inner, _structural_keys(inner)
    if _names_no_requests(data, keys):
        from eic_sat.formats.readers.json.adjacency import from_neighbours

        if instance := from_neighbours(data, document):
            return instance
    spelling = _spelling(data, keys)
    rest = {key: value for key, value in data.items() if key not in keys.values()}
    if spelling == "graph":
        from eic_sat.formats.readers.json.graph import from_graph

        instance = from_graph({part: data[key] for part, key in keys.items()}, rest, document)
    elif spelling == "nodes":
        instance = from_nodes(data[keys["nodes"]])
    elif spelling == "lists" and "needs" not in keys and _may_lack_needs(rest, document):
        has = data[keys["has"]]
        instance = Instance(has, {} if isinstance(has, dict) else [()] * len(has))
    elif spelling == "lists":
        instance = _from_lists(*_pair(data, keys, "has", "needs"), document.notes)
    else:
        instance = Instance.from_matrices(*_pair(data, keys, "B", "R"))
    for key in list(rest):
        if folded(key) == "name" and instance.name is None and type(rest[key]) in (str, int):
            instance.name = str(rest.pop(key))
        elif key.strip().lower() == "sizes":
            instance.sizes = amounts.by_name(rest[key], instance.blocks, amounts.size)
        elif folded(key) in _SENDING and isinstance(rest[key], list | dict | bool):
            document.notes.append(
                f"the top-level key {quoted(key)} changes nothing; to make a node only listen, "
                'put "sends": false inside it, in the "nodes" spelling'
            )
        elif folded(key) == "costs" and isinstance(rest[key], list | dict):
            document.notes.append(f'{quoted(key)} changes nothing; put a "cost" inside each node')
    instance.metadata = rest
    if _defines_blocks(rest.get("coded")):
        coded = rest.pop("coded")
        return revised(instance, coded=coded, **({"blocks": None} if spelling in _LABELLED else {}))
    return instance


def _may_lack_needs(rest: dict[str, Any], document: Document) -> bool:
    return document.reading.holdings_only or isinstance(rest.get("files"), dict)


def _defines_blocks(coded: object) -> bool:
    """Any other value is a parameter, and so is a mapping of nothing but numbers and flags."""
    return isinstance(coded, dict) and any(isinstance(v, list | dict | str) for v in coded.values())


def is_node_list(items: list[Any]) -> bool:
    """Whether a top-level list holds the nodes of one instance rather than many instances."""
    return bool(items) and all(
        isinstance(item, dict)
        and ("node" in item or not any(_is_nested(item[key]) for key in item if _part(key)))
        and not any(_part(key) in ("nodes", "edges", "arcs") for key in item)
        and not _holders(item)
        for item in items
    )


def _holders(data: dict[str, Any]) -> list[tuple[str, dict[str, Any]]]:
    """The objects in `data` that hold an instance at some depth, each with its key."""
    inside = (
        (key, item)
        for key, value in data.items()
        if not _part(key) or isinstance(value, dict)
        for item in (value if isinstance(value, list) else [value])
        if isinstance(item, dict)
    )
    return [(key, item) for key, item in inside if _holds_instance(item) or _holders(item)]


def _holds_instance(data: dict[str, Any]) -> bool:
    parts = {_part(key): value for key, value in data.items() if isinstance(value, list | dict)}
    # Flat lists of has and needs would be one node, under its name.
    paired = any(_is_nested(parts.get(part)) for part in ("has", "B"))
    return paired or not parts.keys().isdisjoint(("nodes", "edges", "arcs"))


def _nested(data: dict[str, Any]) -> dict[str, Any] | None:
    """The one instance inside `data`, with the keys around it, such as "directed"."""
    holders = _holders(data)
    if len(holders) > 1:
        keys = " and ".join(dict.fromkeys(quoted(key) for key, _ in holders[:2]))
        raise InstanceError(
            f"found several instances under {keys}; keep one, or make the file a list of them"
        )
    if not holders:
        return None
    ((holder, inner),) = holders
    around = {key: value for key, value in data.items() if key != holder}
    return around | (inner if _holds_instance(inner) else _nested(inner) or {})


def _names_no_requests(data: dict[str, Any], keys: dict[str, str]) -> bool:
    """Whether no spelling is used: "b" may be a vertex, and "nodes" a list of bare vertices."""
    if keys.keys() == {"nodes"} and isinstance(nodes := data[keys["nodes"]], list):
        roles = {role(key) for node in nodes if isinstance(node, dict) for key in node}
        return roles.isdisjoint(("has", "needs"))
    return keys.keys() <= {"B", "R"} and not any(
        _is_nested(data[key]) and isinstance(data[key], list) for key in keys.values()
    )


def _is_nested(value: Any) -> bool:
    return isinstance(value, dict) or (
        isinstance(value, list) and any(isinstance(item, list | dict) for item in value)
    )


def _part(key: str) -> str | None:
    word = folded(key)
    part = word if word in _SPELLING_OF else _OTHER_NAMES.get(word) or role(word)
    return part if part in _SPELLING_OF else None


def _structural_keys(data: dict[str, Any]) -> dict[str, str]:
    """The keys that hold the instance. A count such as "r": 3 or "nodes": 5 is only a remark."""
    keys: dict[str, str] = {}
    for key, value in data.items():
        if (part := _part(key)) and isinstance(value, list | dict):
            if part in keys:
                raise InstanceError(
                    f"the keys {quoted(keys[part])} and {quoted(key)} mean the same"
                )
            keys[part] = key
    if ("has" in keys or "B" in keys) and "nodes" in keys and not _is_nested(data[keys["nodes"]]):
        del keys["nodes"]
    return keys


def _spelling(data: dict[str, Any], keys: dict[str, str]) -> str:
    used = {_SPELLING_OF[part]: key for part, key in keys.items()}
    if "graph" in used:
        used.pop("nodes", None)
    if len(used) > 1:
        first, second, *_ = map(quoted, used.values())
        raise InstanceError(f"the keys {first} and {second} belong to two spellings; keep one")
    if used:
        return next(iter(used))
    if "witness" in data and "checksum" in data:
        raise InstanceError("this is a certificate, not an instance")
    if "partitions" in data:
        from eic_sat.formats.readers.kafka import BOTH_HALVES

        raise InstanceError(f"this is one assignment of Kafka's replicas; {BOTH_HALVES}")
    if "messages" in data and "model" in data:
        raise InstanceError("this is a solution, not an instance")
    raise InstanceError(
        'expected the keys "nodes", "has" and "needs", "B" and "R", or "edges"'
        + _hint(data, list(_SPELLING_OF))
    )


def _pair(data: dict[str, Any], keys: dict[str, str], first: str, second: str) -> tuple[Any, Any]:
    for part, other in ((first, second), (second, first)):
        if part not in keys:
            hint = _hint({key: data[key] for key in data if key != keys[other]}, [part])
            hint = hint or f"; {FOR_THE_REST}" * (part == "needs")
            raise InstanceError(f'"{other}" needs "{part}" beside it{hint}')
    return data[keys[first]], data[keys[second]]


def _hint(data: dict[str, Any], wanted: list[str]) -> str:
    for key, value in data.items():
        if _part(key) in wanted:
            return f"; {quoted(key)} must be a list, not {described(value)}"
    for key in list(data)[:100]:
        if meant := resembled(key, wanted):
            return f'; is {quoted(key)} a slip for "{meant}"?'
    return f"; found {', '.join(map(quoted, list(data)[:6]))}" if data else ""


def _from_lists(has: Any, needs: Any, notes: list[str]) -> Instance:
    if isinstance(has, list) and isinstance(needs, list):
        rows = has + needs
        if _are_matrix_rows(rows):
            raise InstanceError(
                '"has" and "needs" list blocks, but these look like 0/1 matrices; '
                'call those "B" and "R"'
            )
        if rows and not _is_nested(rows):
            notes.append('took each label in "has" and "needs" for the whole list of one node')
    return Instance(has, needs)


def _are_matrix_rows(rows: list[Any]) -> bool:
    return bool(rows) and all(
        isinstance(row, list) and len(row) == len(rows[0]) > 1 and all(x in (0, 1) for x in row)
        for row in rows
    )

"""The `nodes` spelling: an object with a key for each node, or a list of nodes."""

from typing import Any

from eic_sat.base import limits
from eic_sat.base.labels import described, label, quoted
from eic_sat.errors import InstanceError
from eic_sat.formats.readers.text import folded
from eic_sat.formats.readers.vocabulary import resembled, role, truth
from eic_sat.problem.instance import Instance

_KEYS = ("has", "needs", "sends", "cost")


def from_nodes(nodes: dict[str, Any] | list[Any]) -> Instance:
    limits.require_at_most(len(nodes), limits.MAX_NODES, "nodes")
    if isinstance(nodes, dict):
        named = {name: _fields(node, f"node {quoted(name)}") for name, node in nodes.items()}
        for name, fields in named.items():
            if label(fields.get("node", name), f"node {quoted(name)}") != name:
                raise InstanceError(f"node {quoted(name)} has another name inside it")
    else:
        named = _listed(nodes)
    return Instance(
        {name: fields.get("has", ()) for name, fields in named.items()},
        {name: fields.get("needs", ()) for name, fields in named.items()},
        listeners=[
            name
            for name, fields in named.items()
            if not truth(fields.get("sends", True), f"sends of node {quoted(name)}")
        ],
        costs={name: fields["cost"] for name, fields in named.items() if "cost" in fields},
    )


def _listed(nodes: list[Any]) -> dict[str, dict[str, Any]]:
    named: dict[str, dict[str, Any]] = {}
    for number, node in enumerate(nodes, 1):
        place = f"node {number} of the list"
        fields = _fields(node, place)
        name = label(fields.get("node", f"n{number}"), f"name of {place}")
        if name in named:
            raise InstanceError(f"{place}: node {quoted(name)} is named twice")
        named[name] = fields
    if named and not any("has" in fields or "needs" in fields for fields in named.values()):
        raise InstanceError('no node says what it "has" or "needs", and there are no "edges"')
    return named


def _fields(node: Any, place: str) -> dict[str, Any]:
    if not isinstance(node, dict):
        raise InstanceError(
            f'{place}: expected an object with "has" and "needs", found {described(node)}'
        )
    fields: dict[str, Any] = {}
    for key, value in node.items():
        meaning = "cost" if folded(key) == "cost" else role(key)
        if meaning is None or meaning not in (*_KEYS, "node"):
            meant = resembled(key, _KEYS)
            advice = f'did you mean "{meant}"?' if meant else f"the keys are {', '.join(_KEYS)}"
            raise InstanceError(f"{place}: unknown key {quoted(key)}; {advice}")
        if meaning in fields:
            raise InstanceError(f"{place}: the key {quoted(key)} means the same as an earlier one")
        fields[meaning] = value
    return fields

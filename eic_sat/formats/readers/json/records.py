"""A table as pandas writes it with `orient="records"`: a list of objects, one for each row."""

import json
import re
from typing import Any

from eic_sat.base.labels import label_list
from eic_sat.errors import InstanceError
from eic_sat.formats.readers.text import Document, Exact, folded
from eic_sat.formats.readers.vocabulary import role
from eic_sat.problem.instance import Instance


def is_row(record: dict[str, Any]) -> bool:
    """Whether its keys head a table, and neither a node nor an instance has such keys."""
    from eic_sat.formats.readers.tables.header import move_columns

    values = {role(key): value for key, value in record.items()}
    if any(isinstance(value, dict) for value in record.values()):
        return False
    if values.keys() >= {"node", "block", "state"}:
        return True
    if values.keys() >= {"has", "needs"}:
        gaps = None in (values["has"], values["needs"]) and None not in values
        return isinstance(values.get("block"), str | int) or gaps
    states = {role(value) for value in record.values() if isinstance(value, str)}
    gridded = values.keys() & {"node", "block"} and states & {"has", "needs"}
    return bool(gridded or move_columns(list(record)) or _is_pair(record))


def from_records(records: list[dict[str, Any]], document: Document) -> Instance:
    from eic_sat.formats.readers.json.graph import from_graph
    from eic_sat.formats.readers.tables.layouts import from_rows

    if _is_pair(records[0]):
        return from_graph({"edges": records}, {}, document)
    keys = list(dict.fromkeys(key for record in records for key in record))
    rows = [(n, [_cell(key, r.get(key), n) for key in keys]) for n, r in enumerate(records, 1)]
    try:
        return from_rows([(1, [Exact.of([key]) for key in keys]), *rows], ",", document)
    except InstanceError as error:
        raise type(error)(re.sub(r"\Aline ", "record ", str(error))) from None


def _is_pair(record: dict[str, Any]) -> bool:
    words = set(map(folded, record))
    ends = words >= {"source", "target"} or words >= {"from", "to"}
    return ends and not any(role(word) == "block" or word == "partition" for word in words)


def _cell(key: str, value: Any, number: int) -> str:
    if isinstance(value, list) and folded(key) == "block":
        return str(tuple(value))  # pandas writes a tuple as a list
    if value is None or value == "":
        return ""
    if isinstance(value, bool | dict) or (isinstance(value, float) and not value.is_integer()):
        return json.dumps(value)
    return Exact.of(label_list(value, f"record {number}"))

"""What Kafka's tools print: the current and the proposed replicas, and the partitions' sizes."""

import re
from dataclasses import replace

from eic_sat.base.labels import label, label_list, quoted
from eic_sat.errors import InstanceError
from eic_sat.formats.readers.json_values import parse_json
from eic_sat.formats.readers.libraries import parsing
from eic_sat.formats.readers.tables.moves import from_layouts
from eic_sat.formats.readers.text import Document
from eic_sat.problem.instance import Instance

_CURRENT = "Current partition replica assignment"
_PROPOSED = "Proposed partition reassignment configuration"
BOTH_HALVES = (
    f"a reassignment needs the line '{_CURRENT}' above the JSON of now, and '{_PROPOSED}' above "
    "that of the goal, as kafka-reassign-partitions --generate prints them"
)
_HEADING = re.compile(f"({_CURRENT}|{_PROPOSED})", re.IGNORECASE)


def read(document: Document) -> Instance:
    above, *parts = _HEADING.split(document.text)
    if sorted(heading.lower() for heading in parts[::2]) != [_CURRENT.lower(), _PROPOSED.lower()]:
        raise InstanceError(f"{BOTH_HALVES}, once each")
    layouts = {}
    line = document.first_line + above.count("\n")
    for heading, part in zip(parts[::2], parts[1::2], strict=True):
        # A prompt or a line of the log may follow the JSON, but no more assignments.
        start, end = part.find("{"), part.rfind("}") + 1
        if not 0 <= start < end:
            raise InstanceError(f"line {line}: no assignment follows; is the file cut short?")
        if '"replicas"' in part[end:]:
            end = len(part)
        first_line = line + part.count("\n", 0, start)
        data = parse_json(replace(document, text=part[start:end], first_line=first_line))
        layouts[heading.lower()] = _replicas(data, f"line {first_line}")
        line += part.count("\n")
    before, after = layouts[_CURRENT.lower()], layouts[_PROPOSED.lower()]
    if unknown := after.keys() - before.keys():
        raise InstanceError(f"partition {quoted(min(unknown))} is proposed, but is nowhere now")
    return from_layouts(before, after)


def _replicas(data: dict[str, object], place: str) -> dict[str, list[str]]:
    """The brokers of each partition, under Kafka's own name for it."""
    partitions = data.get("partitions")
    if not isinstance(partitions, list):
        raise InstanceError(f'{place}: expected a list of "partitions"')
    layout: dict[str, list[str]] = {}
    for index, item in enumerate(partitions):
        where = f"{place}, partitions[{index}]"
        if not isinstance(item, dict) or not item.keys() >= {"topic", "partition", "replicas"}:
            raise InstanceError(f'{where}: expected "topic", "partition" and "replicas"')
        name = f"{label(item['topic'], where)}-{label(item['partition'], where)}"
        if name in layout:
            raise InstanceError(f"{where}: partition {quoted(name)} is named twice")
        layout[name] = label_list(item["replicas"], where)
    return layout


def log_sizes(document: Document) -> dict[str, int]:
    """What `kafka-log-dirs --describe` prints. A replica may lag, so the largest counts."""
    start, end = document.text.find("{"), document.text.rfind("}") + 1
    first_line = 1 + document.text.count("\n", 0, start)
    data = parse_json(replace(document, text=document.text[start:end], first_line=first_line))
    sizes: dict[str, set[int]] = {}
    with parsing("output of kafka-log-dirs"):
        for folder in (folder for broker in data["brokers"] for folder in broker["logDirs"]):
            for replica in folder.get("partitions") or ():
                if not replica.get("isFuture"):
                    sizes.setdefault(replica["partition"], set()).add(replica["size"])
        if uneven := next((name for name, found in sizes.items() if len(found) > 1), None):
            document.notes.append(f"the replicas of {quoted(uneven)} differ; took the largest size")
        return {name: max(found) for name, found in sizes.items()}

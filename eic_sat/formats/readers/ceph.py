"""Ceph's placement groups, as `ceph pg dump pgs_brief --format json` or `ceph pg ls` lists them."""

from typing import Any

from eic_sat.base.labels import label, label_list, quoted
from eic_sat.errors import InstanceError
from eic_sat.formats.readers.json_values import parse_json
from eic_sat.formats.readers.tables.moves import from_layouts
from eic_sat.formats.readers.text import Document
from eic_sat.problem.instance import Instance

UNSURE = (
    "this lists Ceph's placement groups, whose copies are equal only in a replicated pool; "
    "if all its pools are replicated, give --input-format ceph"
)
_NO_OSD = "2147483647"  # it keeps the place of a missing shard, so only erasure coding has it


def groups_in(data: Any) -> list[Any] | None:
    for key in "pg_map", "pg_stats":
        data = data.get(key, data) if isinstance(data, dict) else data
    listed = isinstance(data, list) and data and isinstance(data[0], dict) and "pgid" in data[0]
    return data if listed else None


def read(document: Document) -> Instance:
    """The acting OSDs of a group hold it, and those that are up for it are to."""
    if (groups := groups_in(parse_json(document))) is None:
        raise InstanceError('expected a list of placement groups, each with its "pgid"')
    before: dict[str, list[str]] = {}
    after: dict[str, list[str]] = {}
    for number, group in enumerate(groups, 1):
        place = f"placement group {number}"
        if not isinstance(group, dict) or not group.keys() >= {"pgid", "up", "acting"}:
            raise InstanceError(f'{place}: expected "pgid", "up" and "acting"')
        if (name := label(group["pgid"], place)) in before:
            raise InstanceError(f"{place}: {quoted(name)} is named twice")
        before[name], after[name] = (label_list(group[key], place) for key in ("acting", "up"))
        if _NO_OSD in before[name] + after[name]:
            raise InstanceError(
                f"placement group {quoted(name)} is erasure coded, so its OSDs hold different "
                "shards; list only replicated pools, as ceph pg ls-by-pool does"
            )
    return from_layouts(before, after)

"""A table of nodes against blocks, with has, needs or nothing in each cell."""

from typing import Any

from eic_sat.base import limits
from eic_sat.base.labels import quoted
from eic_sat.errors import InstanceError
from eic_sat.formats.readers.rows import Row
from eic_sat.formats.readers.tables.amount_columns import Amounts, is_cost, size_unit
from eic_sat.formats.readers.text import HEAD, plain
from eic_sat.formats.readers.vocabulary import role, state, truth
from eic_sat.problem.instance import Instance


def grid_header(rows: list[Row]) -> int | None:
    """The position of the row that names the columns, when the table is a grid."""
    for index, (_, cells) in enumerate(rows[:HEAD]):
        roles = set(map(role, cells[:200]))
        if "state" in roles or ({"has", "needs"} & roles and {"node", "block"} & roles):
            return None
        below = [cell for _, row in rows[index + 1 : index + HEAD] for cell in row[:200]]
        stated = [state(cell) for cell in below if cell]
        names = [cell for cell in cells if cell]
        wide = len(names) > 1 and not {"has", "needs"} & roles
        # Under a grid's header, only the names and the sends column hold other words.
        allowed = min(len(rows) - index - 1, HEAD - 1) * (2 if "sends" in roles else 1)
        cornered = len({"node", "block"} & roles) == 1
        if wide and any(stated) and (cornered or stated.count(None) <= allowed):
            return index
    return None


def from_grid(rows: list[Row], amounts: Amounts, notes: list[str]) -> Instance:
    (top_line, top), *rows = rows
    roles = list(map(role, top))
    key = next((column for column, name in enumerate(roles) if name in ("node", "block")), 0)
    by_block = roles[key] == "block"
    if roles[key] not in ("node", "block"):
        notes.append("took the rows for nodes; if they are blocks, write block in the corner")
    sends = roles.index("sends") if "sends" in roles and not by_block else None
    rows, top, options, skipped = _without_amounts(rows, top, key, by_block, amounts)
    names = {c: plain(cell) for c, cell in enumerate(top) if cell and c not in (key, sends)}
    if len(set(names.values())) != len(names):
        raise InstanceError(f"line {top_line}: two columns have the same name")
    limits.require_size(*((len(names), len(rows)) if by_block else (len(rows), len(names))))
    seen: dict[str, None] = {}
    facts, listeners = [], []
    for number, cells in rows:
        name = plain(cells[key]) if key < len(cells) else ""
        if not name or name in seen:
            cause = f"{quoted(name)} is named twice" if name else "the row has no name"
            raise InstanceError(f"line {number}: {cause}")
        seen[name] = None
        for column, cell in enumerate(cells):
            if not cell or column == key or column in skipped:
                continue
            if column == sends:
                listeners += [] if truth(cell, f"line {number}, sends") else [name]
            elif column not in names:
                raise InstanceError(f"line {number}: column {column + 1} has no name")
            elif (meaning := state(cell)) is None:
                place = f"line {number}, column {quoted(names[column])}"
                raise InstanceError(f"{place}: {quoted(cell)} is not has, needs or empty")
            elif meaning:
                pair = (names[column], name) if by_block else (name, names[column])
                facts.append((meaning, *pair))
    nodes, blocks = (names.values(), seen) if by_block else (seen, names.values())
    sides: dict[str, dict[str, list[str]]] = {
        side: {node: [] for node in nodes} for side in ("has", "needs")
    }
    for side, node, block in facts:
        sides[side][node].append(block)
    return Instance(
        sides["has"], sides["needs"], listeners=listeners, blocks=list(blocks), **options
    )


def _without_amounts(
    rows: list[Row], top: list[str], key: int, by_block: bool, amounts: Amounts
) -> tuple[list[Row], list[str], dict[str, Any], list[int]]:
    """Take out the column and the row of sizes and costs; with states in it, it is neither."""

    def is_size(cell: str) -> bool:
        return size_unit(cell) is not None

    def name(row: Row) -> list[str]:
        return [plain(cell) for cell in row[1][key : key + 1] if cell]

    heads_column, heads_row = (is_size, is_cost) if by_block else (is_cost, is_size)
    across = [
        row
        for row in rows
        if any(map(heads_row, name(row)))
        and any(state(cell) is None for c, cell in enumerate(row[1]) if c != key)
    ]
    rows = [row for row in rows if row not in across]
    down = [
        column
        for column, cell in enumerate(top)
        if heads_column(cell)
        and any(state("".join(r[column : column + 1])) is None for _, r in rows)
    ]
    down_top = [cell if column in down else "" for column, cell in enumerate(top)]
    top = ["" if column in down else cell for column, cell in enumerate(top)]
    turned = [
        (0, [*("".join(row[column : column + 1]) for _, row in across), plain(cell)])
        for column, cell in enumerate(top)
        if cell and column != key and role(cell) != "sends"
    ]
    in_column = (down_top, rows, name)
    in_row = ([row[key] for _, row in across], turned, lambda row: row[1][-1:])
    sized, priced = (in_column, in_row) if by_block else (in_row, in_column)
    return rows, top, {"sizes": amounts.sizes(*sized), "costs": amounts.costs(*priced)}, down

"""A code as a paper gives it: a matrix, or a sum on each line. Only its shape is checked here."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from eic_sat.algebra.fields import checked_size
from eic_sat.base.labels import described, printable, quoted
from eic_sat.errors import InstanceError
from eic_sat.formats.codes import bare_code, matrix_rows
from eic_sat.formats.readers.latex import without_layout
from eic_sat.formats.readers.lists import words
from eic_sat.formats.readers.text import Document, is_number, mended, numbered, plain, uncommented
from eic_sat.formats.readers.twins import loose, meant
from eic_sat.formats.solution_data import solution_from_dict
from eic_sat.problem.coded import as_sum, multiple
from eic_sat.problem.instance import Instance
from eic_sat.problem.messages import Message
from eic_sat.problem.remarks import NO_MINUS
from eic_sat.problem.solution import CENTRALIZED, MODELS, Solution
from eic_sat.problem.words import shortened

_TITLE = re.compile(rf"# ({'|'.join(MODELS)})(?: over GF\((\d)\))?, length (\d++)")
_COLUMNS = re.compile(r"(?m)^# columns\b:?(.*)$")
_BETA = re.compile(r"(?m)^# beta of (.*)$")
_LEAD = re.compile(r"(?:\[\d++\] *+)?(?:(.+?)(?: sends |: ))?(?:[^=]+= *+)?")


class Code(NamedTuple):
    """`stated` is what its file claims beyond the solution. A `guess` matters if it is wrong."""

    solution: Solution
    stated: Mapping[str, Any]
    remarks: Sequence[str]
    guess: str = ""


def as_code(given: Any, instance: Instance, model: str | None, field: int | None) -> Code:
    """From a solution, its JSON values, a matrix, matrices by sender, or sums."""
    if model not in (None, *MODELS):
        raise InstanceError(f"unknown model {described(model)}; choose from {', '.join(MODELS)}")
    size = None if field is None else checked_size(field)
    if isinstance(given, Solution):
        return Code(_agreeing(given, model, size), {}, ())
    if isinstance(given, list | tuple) and given and all(isinstance(line, str) for line in given):
        return from_text("\n".join(given), instance, model, size)
    if model is not None and isinstance(given, str):
        return from_text(given, instance, model, size)
    stated = isinstance(given, Mapping) and (model is None or "messages" in given)
    if stated or isinstance(given, str | os.PathLike):
        defaults = {"model": model, "field": size}
        data = {k: v for k, v in defaults.items() if v} | dict(given) if stated else given
        return Code(_agreeing(solution_from_dict(data), model, size), data, ())
    code = bare_code(given, instance, CENTRALIZED, size or 2)
    return _with_senders(replace(code, model=_required(model)), instance, [])


def _agreeing(solution: Solution, model: str | None, field: int | None) -> Solution:
    if field not in (None, solution.field):
        raise InstanceError(f"the solution is over GF({solution.field}), not GF({field})")
    if model in (None, solution.model):
        return solution
    raise InstanceError(f"the solution states the {solution.model} model, so leave the model out")


def _required(model: str | None) -> str:
    if model is None:
        raise InstanceError(f"this code states no model, so give one: --model {'|'.join(MODELS)}")
    return model


def from_text(text: str, instance: Instance, model: str | None, field: int | None) -> Code:
    text, remarks, split = mended(text), list[str](), 1
    if title := _TITLE.match(text):
        model, field = model or title[1], field or int(title[2] or 2)
    field = checked_size(field or 2)
    guess = ""
    if columns := _COLUMNS.search(text):
        messages, split = _our_matrices(text, columns[1].strip(), instance, field)
    elif (rows := _matrix(text, len(instance.blocks), remarks)) is not None:
        blocks = [block for block in instance.blocks if block not in instance.coded]
        only_plain = instance.coded and len(rows[0]) == len(blocks)
        own = Instance((), (), blocks=blocks) if only_plain else instance
        messages = matrix_rows(None, rows, own, field)
        guess = (
            f"took the columns for {shortened(own.blocks, ' ')}; for another order, "
            "list the blocks in a first line that starts with '# columns:'"
        )
    else:
        messages, split = _sums(text, instance, field)
    solution = Solution(_required(model), tuple(messages), split=split, field=field)
    found = _with_senders(solution, instance.split(split), remarks)
    return found._replace(stated={"length": int(title[3])} if title else {}, guess=guess)


def _our_matrices(
    text: str, columns: str, whole: Instance, field: int
) -> tuple[list[Message], int]:
    """What `--format matrices` prints."""
    if "\n# bytes:" in text:
        raise InstanceError("the matrices of a plan for bytes do not say its parts; give its JSON")
    part = re.search(r"#(\d{1,5})\Z", columns)
    split = (
        int(part[1]) if part and not columns.endswith(tuple(map(printable, whole.blocks))) else 1
    )
    instance, messages = whole.split(split), list[Message]()
    if columns != " ".join(map(printable, instance.blocks)):
        instance = Instance((), (), blocks=words(columns))
    senders = {printable(node): node for node in whole.nodes}
    above, *sections = _BETA.split(text)
    for name, rows in [("the server", above), *zip(sections[::2], sections[1::2], strict=True)]:
        sender = senders.get(name, None if name == "the server" else name)
        entries = [list(map(_entry, words(line))) for _, line in numbered(rows)]
        messages += matrix_rows(sender, entries, instance, field) if entries else ()
    return messages, split


def _entry(cell: str) -> int | str:
    return int(own) if is_number(own := plain(cell)) and len(own) < 9 else cell


def _matrix(text: str, width: int, remarks: list[str]) -> list[list[int | str]] | None:
    """None unless it has nothing but numbers. One number on each line is a block, sent plain."""
    from eic_sat.formats.readers.matrices.entries import named_rows

    if re.search(r"(?<![eE])\+|⊕|\^|\\oplus", uncommented(text)):
        return None
    try:
        (_, cells), *others = named_rows(Document(text))
    except InstanceError:
        return None
    rows = [list(row[0]) if len(row) == 1 and len(row[0]) == width else row for _, row in cells]
    if others or not all(is_number(plain(cell)) for row in rows for cell in row):
        return None
    lengths = set(map(len, rows))
    if (
        lengths == {1}
        and width > 1
        and (len(rows) != width or not {r[0] for r in rows} <= {"0", "1"})
    ):
        return None
    if len(lengths) == 1 and width not in lengths and len(rows) == width:
        remarks.append("the matrix has a row for each block, so took each column for a message")
        rows = list(map(list, zip(*rows, strict=True)))
    return [list(map(_entry, row)) for row in rows]


def _sums(text: str, instance: Instance, field: int) -> tuple[list[Message], int]:
    """A line may start with its sender, as `u: a + b`, and with a name, as `y1 = a + b`."""
    text = without_layout(text).replace(";", "\n") if "\\" in text or "$" in text else text
    lines = [(number, line.strip(" \t,;.")) for number, line in numbered(uncommented(text))]
    parts = [int(part) for _, line in lines for part in re.findall(r"#(\d{1,5})\b", line)]
    split = 1 if any("#" in block for block in instance.blocks) else max(parts, default=1)
    blocks, messages = _Spellings(instance.split(split).blocks), []
    for number, line in (pair for pair in lines if pair[1]):
        lead = None if line in blocks else _LEAD.match(line)
        sender, total = (lead[1], line[lead.end() :]) if lead else (None, line)
        terms = {total: 1} if total in blocks else as_sum(total, blocks)
        terms = terms or dict([multiple(total, blocks)])
        if max(terms.values()) >= field:
            raise InstanceError(f"line {number}: {quoted(total)} is no sum over GF({field})")
        if strangers := [term for term in terms if term not in blocks]:
            advice = f"; {NO_MINUS}" * bool(re.search("[-−]", strangers[0]))
            raise InstanceError(
                f"line {number}: the instance has no block {quoted(strangers[0])}{advice}"
            )
        named = tuple(map(blocks.of, terms))
        messages.append(
            Message(None if sender == "the server" else sender, named, list(terms.values()))
        )
    return messages, split


class _Spellings:
    """The blocks in any notation. A number may have an x in front, as in a paper."""

    def __init__(self, blocks: Sequence[str]) -> None:
        self._exact, self._loose = set(blocks), dict[str, list[str]]()
        for block in blocks:
            for key in [loose(meant(block)), *[f"x{block}"] * block.partition("#")[0].isdigit()]:
                self._loose.setdefault(key, []).append(block)

    def __contains__(self, term: object) -> bool:
        return term in self._exact or len(self._loose.get(loose(meant(str(term))), ())) == 1

    def of(self, term: str) -> str:
        return term if term in self._exact else self._loose[loose(meant(term))][0]


def _with_senders(solution: Solution, instance: Instance, remarks: list[str]) -> Code:
    """Give each message that names no sender to a node that can send it, and to few in all."""
    unsent = {p for p, message in enumerate(solution.messages) if message.sender is None}
    if solution.model == CENTRALIZED or not unsent:
        return Code(solution, {}, remarks)
    messages, stores = list(solution.messages), {s: set(instance.has[s]) for s in instance.senders}
    while stores and unsent:
        able = {
            s: {p for p in unsent if own.issuperset(messages[p].blocks)}
            for s, own in stores.items()
        }
        if not able[sender := max(able, key=lambda s: len(able[s]))]:
            break
        for position in able[sender]:
            messages[position] = messages[position]._replace(sender=sender)
        unsent -= able[sender]
    for position in unsent if stores else ():  # the verifier then says what this node lacks
        blocks = messages[position].blocks
        sender = max(stores, key=lambda s: len(stores[s].intersection(blocks)))
        messages[position] = messages[position]._replace(sender=sender)
    remarks.append("each message that names no sender went to a node that holds the most of it")
    return Code(replace(solution, messages=tuple(messages)), {}, remarks)

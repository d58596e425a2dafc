"""From text to JSON values, refusing repeated keys and anything past the limits."""

import json
import re
from itertools import accumulate
from typing import Any

from eic_sat.base import limits
from eic_sat.base.labels import quoted
from eic_sat.errors import InstanceError, TooLargeError
from eic_sat.formats.readers.text import Document

# The closing quote is optional so that an unclosed string is scanned once, not from each quote.
_STRING = r'"(?:[^"\\]++|\\.)*+"?'
_NOT_BRACKET = re.compile(rf'(?:{_STRING}|[^"\[\]{{}}]++)++')
_TOKEN = re.compile(rf"({_STRING})(\s*+:)?|[\[\]{{}}]")
_NO_MARKS = bytes(set(range(256)).difference(b'"[]{}'))
_STEP = {"[": 1, "{": 1, "]": -1, "}": -1}


class _RepeatedKey(Exception):
    pass


def parse_json(document: Document) -> Any:
    text = document.text
    if "\xa0" in text:
        text = re.sub(f"({_STRING})|\xa0", lambda found: found[1] or " ", text)
    _require_limits(document, text)
    try:
        return json.loads(text, object_pairs_hook=_unique)
    except json.JSONDecodeError as error:
        place = document.place(text, error.pos)
        cause = "; ".join([_cause(error), *document.notes])
        raise InstanceError(f"{place}: not valid JSON: {cause}") from None
    except _RepeatedKey:
        raise InstanceError(_repetition(document, text)) from None
    except ValueError:
        digits = re.search(r"[0-9]{600}", text)
        place = document.place(text, digits.start() if digits else 0)
        raise TooLargeError(f"{place}: the number has too many digits") from None


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result = dict(pairs)
    if len(result) != len(pairs):
        raise _RepeatedKey
    return result


def _require_limits(document: Document, text: str) -> None:
    limits.require_at_most(text.count(","), limits.MAX_DENSE_CELLS, "JSON values")
    if text.count("[") + text.count("{") <= limits.MAX_NESTING:
        return
    brackets = _brackets(text)
    limits.require_at_most(len(brackets) // 2, limits.MAX_ENTRIES, "JSON lists and objects")
    if limits.MAX_NESTING + 1 not in accumulate(map(_STEP.__getitem__, brackets)):
        return
    depth = 0
    for token in _TOKEN.finditer(text):
        depth += _STEP.get(token[0], 0)
        if depth > limits.MAX_NESTING:
            place = document.place(text, token.start())
            raise TooLargeError(f"{place}: nested deeper than the limit of {limits.MAX_NESTING}")


def _brackets(text: str) -> str:
    """Those outside strings. Without escapes, the quotes alone say where the strings are."""
    if "\\" not in text:
        marks = text.encode(errors="replace").translate(None, _NO_MARKS)
        text = marks.replace(b'""', b"").decode()  # this leaves each bracket on its side
    return _NOT_BRACKET.sub("", text)


def _repetition(document: Document, text: str) -> str:
    """The parser does not say where a key was repeated, so find it again."""
    open_keys: list[set[str]] = []
    for token in _TOKEN.finditer(text):
        if token[2]:
            key = json.loads(token[1])
            if key in open_keys[-1]:
                return f"{document.place(text, token.start())}: {quoted(key)} is named twice"
            open_keys[-1].add(key)
        elif token[0] in ("{", "["):
            open_keys.append(set())
        elif not token[1]:
            open_keys.pop()
    return "a key is named twice"


def _cause(error: json.JSONDecodeError) -> str:
    rest = error.doc[error.pos :].lstrip()
    if not error.doc.strip():
        return "the file is empty"
    if not rest:
        return "it ends too soon; is the file cut short?"
    if rest[0] in "'“”‘’":
        return 'strings need straight double quotes (")'
    if rest.startswith(("//", "/*", "#")):
        return "JSON has no comments"
    after_comma = rest[0] in "]}" and error.doc[: error.pos].rstrip().endswith(",")
    if after_comma or "trailing comma" in error.msg:
        return "a comma must not come before a closing bracket"
    return error.msg[0].lower() + error.msg[1:].removesuffix(" at").removesuffix(" starting")

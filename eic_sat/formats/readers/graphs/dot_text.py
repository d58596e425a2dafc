"""DOT cut down to its structure, since pydot is slow and knows only part of the spelling.

Names become v0, v1, ..., `a, b` becomes `{a b}`, and ports and looks are dropped.
"""

import re
from collections.abc import Iterator
from itertools import accumulate

from eic_sat.base import limits
from eic_sat.errors import InstanceError, TooLargeError

_STRING = r'"(?:[^"\\]++|\\.)*+"'
_TOKEN = re.compile(
    rf"(?P<gap>[^\S\n]++|//[^\n]*+|#[^\n]*+|/\*.*?\*/)|(?P<quoted>{_STRING}(?:\s*+\+\s*+{_STRING})*+)"
    r"|(?P<sign>->|--|[\n{}\[\];,=:])|(?P<word>-?[\w.\x80-\U0010ffff]++)|(?P<html><)",
    re.DOTALL,
)
_ANGLE = re.compile("[<>]")
_KEYWORDS = frozenset({"strict", "graph", "digraph", "subgraph", "node", "edge"})
_MOST_LEVELS = 8
_NAME = r"v\d++"
# pydot takes attributes after `{a b}` only where that ends an edge.
_DRESSED_NODES = re.compile(r"((?:->|--)\s*+\{[^{}]*+\})|(\{[ v\d]*+\} *+)\[[^\]\n]*+\]")
_SETTING = re.compile(rf"({_NAME})\s*+=\s*+({_NAME})")


def simplified(text: str) -> tuple[str, dict[str, str]]:
    """The simpler text, on the same lines, and the name that each of its names stands for."""
    aliases: dict[str, str] = {}
    text = " ".join(_tokens(text, aliases))
    names = {alias: name for name, alias in aliases.items()}

    def attributes(found: re.Match[str]) -> str:
        given = {names[key]: names[value] for key, value in _SETTING.findall(found[0])}
        kept = [f"dir={word(given['dir'])}"] if given.get("dir") else []
        if "style" in given:
            kept.append(f"style={'invis' if 'invis' in given['style'] else 'solid'}")
        return f"[{' '.join(kept)}]" + lines(found)

    def word(value: str) -> str:
        return re.sub(r"[^A-Za-z]", "_", value[:20])

    def lines(found: re.Match[str]) -> str:
        return "\n" * found[0].count("\n")

    text = re.sub(rf"\[(?:[\s;,=]++|{_NAME})*+\]", attributes, text)
    text = re.sub(rf"{_NAME}\s*+=\s*+{_NAME}(?: ;)?|:\s*+{_NAME}", lines, text)
    text = re.sub(rf"{_NAME}(?:\s*+,\s*+{_NAME})++", lambda m: f"{{{m[0].replace(',', '')}}}", text)
    text = _DRESSED_NODES.sub(lambda found: found[1] or found[2], text)
    _require_affordable(text)
    return text, names


def _tokens(text: str, aliases: dict[str, str]) -> Iterator[str]:
    offset = 0
    while offset < len(text):
        token = _TOKEN.match(text, offset)
        end = token and (_html_end(text, offset) if token["html"] else token.end())
        if not token or not end:
            line = text.count("\n", 0, offset) + 1
            raise InstanceError(f"line {line}: not valid DOT from {text[offset : offset + 20]!a}")
        typed, offset = text[offset:end], end
        if token["sign"] or typed.lower() in _KEYWORDS:
            yield typed.lower()
            continue
        if not token["gap"]:
            name = typed[1:-1] if token["html"] else typed
            if token["quoted"]:
                name = "".join(piece[1:-1] for piece in re.findall(_STRING, typed, re.DOTALL))
                name = name.replace("\\\n", "").replace('\\"', '"')
            yield aliases.setdefault(name, f"v{len(aliases)}")
        if "\n" in typed:
            yield "\n" * typed.count("\n")


def _html_end(text: str, offset: int) -> int | None:
    depth = 0
    for angle in _ANGLE.finditer(text, offset):
        depth += 1 if angle[0] == "<" else -1
        if not depth:
            return angle.end()
    return None


def _require_affordable(text: str) -> None:
    """pydot reads a subgraph twice over, so its time doubles with each level of braces."""
    words = re.findall(rf"[{{}}]|{_NAME}", text)
    depths = list(accumulate({"{": 1, "}": -1}.get(word, 0) for word in words))
    if depths and depths[-1] > 0:
        raise InstanceError("not valid DOT: a brace is not closed; is the file cut short?")
    count = len(set(words) - {"{", "}"})
    limits.require_size(count, count)
    deep = max(depths, default=0) > _MOST_LEVELS
    if deep or sum(2 ** max(depth - 1, 0) for depth in depths) > limits.MAX_DOT_NAMES:
        raise TooLargeError(
            f"the DOT graph is too large or too deeply nested for the limit of "
            f"{limits.MAX_DOT_NAMES:,} names; convert it with Graphviz's gv2gml"
        )
    limits.require_size(count, count, _arc_count(text))


def _arc_count(text: str) -> int:
    """An edge between two braces stands for one from each name in the first to each in the next."""
    count, ways = 0, 0
    levels: list[tuple[set[str], int]] = []  # the names so far, and the arcs that each name awaits
    names: set[str] = set()
    last = 0
    for word in re.findall(rf"->|--|[{{}}]|{_NAME}", re.sub(rf"graph\s++{_NAME}", "", text)):
        if word[0] == "-":
            ways = last * (2 if word == "--" else 1)
        elif word == "{":
            levels.append((names, ways))
            names, ways = set(), 0
        else:
            ends = names if word == "}" else {word}
            if word == "}" and levels:
                names, ways = levels.pop()
            count, last, ways = count + ways * len(ends), len(ends), 0
            names |= ends
    return count

"""Arrays pasted from C, C++, Java, Mathematica or LaTeX, respelled with square brackets."""

import re

from eic_sat.base.labels import quoted
from eic_sat.formats.readers.latex import without_fonts, without_layout

_COMMENT = re.compile(r"/\*.*?(?:\*/|\Z)", re.DOTALL)
_TYPE = r"(?:[A-Za-z_][\w:.]*+(?:<[\w:<>, ]*+)?(?:\[[\w ,+]*+\])*+[ \t*&]*+)"
_DECLARATION = re.compile(
    rf"^[ \t]*+({_TYPE}{{1,8}}?)\s*+(?:=\s*+(?:new\s*+\w*+\s*+(?:\[[\w ,]*+\])++\s*+)?)?"
    r"(?=\{\s*+\{|\{[^{}]*+\}\s*+;)",
    re.MULTILINE,
)
_SIZE = re.compile(r"^[ \t]*+(?:\w++[ \t]++){1,5}\w++[ \t]*+=[ \t]*+\d++[ \t]*+;", re.MULTILINE)
_NESTED = re.compile(r"\A\s*+(?:(?:\w++\s*+=\s*+)?\{\s*+\{|\{[\d\s,]++\}\s*+(?:[,{]|\Z))")
_NOT_A_BLOCK = re.compile(r"[{,]\s*+(?:0[.0]*+|true|false)\s*+[,}]", re.IGNORECASE)
_ENVIRONMENT = re.compile(
    r"(?:\\left ?\\?[(\[{]\s*+)?\\begin\{(?:[pbB]?(?:small)?matrix|array)\*?\}(?:\{[lcr| ]*+\})?"
    r"|\\end\{(?:[pbB]?(?:small)?matrix|array)\*?\}(?:\s*+\\right ?\\?[)\]}])?"
)
_SYMBOL = re.compile(
    r"(?<![\w^])(\w++)(?:\{[\w ,]*+\})?(?:\(\w++\)|'|\^\{?(?:[*\d]|\(\w++\))\}?)?\s*+:?=(?=\s*+\[)"
)
_SCALAR = re.compile(
    r"(?:^|(?<=[;,]))[ \t]*+(?:([A-Za-z_]++ *+= *+"
    r"(?:-?[\d.]++(?:e-?\d++)?|true|false|NaN|'[^'\n]*+')) *+(?:[;,]|$)"
    r"|(?:clear|clc|close)(?: all)? *+(?:;|$))",
    re.MULTILINE,
)


def without_scalars(text: str, notes: list[str]) -> str:
    """Pass over statements such as `n = 4;` beside something in brackets."""
    if "=" not in text or not re.search(r"[\[{]", text):
        return text
    if stated := [found for found in _SCALAR.findall(text) if found]:
        notes.append(f"passed over {', '.join(map(quoted, stated[:8]))}")
    return _SCALAR.sub("", text)


def respelled(text: str) -> str:
    """The same lines. Text that is none of these comes back unchanged."""
    if "\\begin" in text and _ENVIRONMENT.search(text):
        text = _ENVIRONMENT.sub(
            lambda found: ("\0" if "begin" in found[0] else "\1") + "\n" * found[0].count("\n"),
            text,
        )
        text = without_layout(without_fonts(text)).replace("\0", "[").replace("&", " ")
        text = re.sub(r"\x01(\s*+)(?:[.,]|and\b)?", r"];\1", text)
        return _SYMBOL.sub(lambda found: f"{found[1]} =" + "\n" * found[0].count("\n"), text)
    if "{" not in text:
        return text
    code = _COMMENT.sub(lambda found: "\n" * found[0].count("\n"), text) if "/*" in text else text
    declared = False

    def named(found: re.Match[str]) -> str:
        nonlocal declared
        words = re.findall(r"\w+", re.sub(r"\[[^\]]*\]", " ", found[1]))
        typed = len(words) > 1 and (re.search(r"[\[<=]", found[0]) or words[0] == "int")
        declared = declared or bool(typed)
        return f"{words[-1]} = " + "\n" * found[0].count("\n") if typed else found[0]

    code = _DECLARATION.sub(named, code)
    # A cell array has such braces too, but it counts from 1.
    if not declared and not (_NESTED.match(code) and _NOT_A_BLOCK.search(code)):
        return text
    code = re.sub(r"(?<=[\d.])[fFlLuU]\b", "", _SIZE.sub("", code))
    return code.replace("{", "[").replace("}", "]")

"""What LaTeX adds to a formula without changing it: layout and fonts."""

import re

_LAYOUT = re.compile(
    r"(\\\\(?:\[[\w.]++\])?)|\$|\\[,;:! \[\]()]|\\(?:label|tag)\{[^{}]*+\}"
    r"|\\(?:begin|end)\{(?:equation|align|aligned|gather|eqnarray|displaymath|split|center)\*?\}"
    r"|\\(?:left|middle|right|[bB]igg?[lmr]?|q?quad|hline|nonumber|notag|displaystyle)(?![A-Za-z])"
)
_FONT = re.compile(
    r"\\(?:math[a-z]++|text[a-z]*+|bm|boldsymbol)(?: *+\{([^{}]*+)\}| ++(\w))"
    r"|\{\\(?:cal|bf|rm) ([^{}]*+)\}"
)
_SIGNS = {
    r"\\(?:mid|vert)\b": "|",
    r"\\(?:emptyset|varnothing)\b": "∅",
    r"\\(?:triangleq|coloneqq)\b": "=",
    r"\\(?:ast|star|times)\b": "*",
    r"\\(?=[{}])": "",
    r"\\lbrace\b": "{",
    r"\\rbrace\b": "}",
    r"(\\(?:math[a-z]++|bm|boldsymbol|vec|bar|hat|tilde)) ++(\w)": r"\1{\2}",
    r"(\\[A-Za-z]++) ++(?=\{)": r"\1",
}


def without_layout(text: str) -> str:
    """The same lines, with plain signs, and a semicolon where a row ends."""
    if "\\" not in text:
        return text.replace("$", " ")
    text = _LAYOUT.sub(lambda found: ";" if found[1] else " ", text).replace("&", " ")
    for pattern, sign in _SIGNS.items():
        text = re.sub(pattern, sign, text)
    return text


def without_fonts(text: str) -> str:
    return _FONT.sub(r"\1\2\3", text) if "\\" in text else text

"""Arrays pasted from C, C++, Java, Mathematica or LaTeX, respelled with square brackets."""

import re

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
_ENVIRONMENT = re.compile(r"\\(?:begin|end)\{(?:[pb]?matrix|array)\}(?:\{[lcr| ]*+\})?")
_LATEX = re.compile(r"\\(?:left|right)[(\[\])]|\\hline|\\[\[\]]|\$")


def respelled(text: str) -> str:
    """The same lines. Text that is none of these comes back unchanged."""
    if "\\begin" in text and _ENVIRONMENT.search(text):
        text = _LATEX.sub("", text)
        text = _ENVIRONMENT.sub(lambda found: "[" if "begin" in found[0] else "]", text)
        return re.sub(r"\\(?:ast|star)\b", "*", text).replace("\\\\", ";").replace("&", " ")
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

"""The few pieces of HTML that the views are made of. Every text is escaped here."""

from collections.abc import Iterable, Sequence
from itertools import islice

from eic_sat.base.labels import printable

_IN_FULL, _SAMPLE, _LONGEST_CELL = 30, 10, 300
_ALIGNMENTS = {"<": "left", ">": "right"}


def view(*pieces: str) -> str:
    """The classes keep MathJax from taking two dollar signs in names for a formula."""
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(pieces)}</div>'


def paragraph(text: str, lead: str = "") -> str:
    return f"<p><strong>{_safe(lead)}</strong> {_safe(text)}</p>"


def table(alignments: str, header: Sequence[str], rows: Iterable[Sequence[str]], count: int) -> str:
    """All `count` rows, or only the first few of a long table. An alignment is < or >."""
    shown = count if count <= _IN_FULL else _SAMPLE

    def line(tag: str, cells: Sequence[str]) -> str:
        styles = (f"text-align: {_ALIGNMENTS[mark]}; padding: 0.2em 0.6em" for mark in alignments)
        pairs = zip(styles, map(_short, cells), strict=True)
        return f"<tr>{''.join(f'<{tag} style={s!r}>{_safe(c)}</{tag}>' for s, c in pairs)}</tr>"

    body = "".join(line("td", cells) for cells in islice(rows, shown))
    more = paragraph(f"... and {count - shown:,} more") if shown < count else ""
    whole = f"<table><thead>{line('th', header)}</thead><tbody>{body}</tbody></table>{more}"
    return whole if count else ""


def folded(title: str, content: str) -> str:
    """Content that opens on a click."""
    return content and f"<details><summary>{_safe(title)}</summary>{content}</details>"


def remarks(texts: Sequence[str]) -> str:
    return "".join(paragraph(_short(text), "Warning:") for text in texts[:_SAMPLE])


def _short(text: str) -> str:
    return text if len(text) <= _LONGEST_CELL else text[: _LONGEST_CELL - 3] + "..."


def _safe(text: str) -> str:
    from html import escape  # it is slow to load, and most runs show no table

    return escape(printable(text))

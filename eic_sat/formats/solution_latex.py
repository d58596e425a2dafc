"""A solution for a paper: the instance, the code, its matrices and the argument for its bound."""

from collections.abc import Iterable, Sequence
from functools import partial

from eic_sat.base import limits
from eic_sat.formats import latex
from eic_sat.formats.solution_text import betas, column_bytes, summary, verdict_lines
from eic_sat.problem.argument import Argument
from eic_sat.problem.instance import Instance
from eic_sat.problem.solution import Solution

_TERMS_A_LINE = 8
_TABLE_NODES, _TABLE_LETTERS = 30, 70  # past either, the nodes are listed and not tabulated
_WIDEST, _TALLEST = 40, 50  # the columns and rows of a matrix that fits a page


def as_latex(
    instance: Instance, solution: Solution, argument: Argument | None, verdict: Sequence[str] = ()
) -> str:
    """`instance` is the one that was given, before any split. The `verdict` replaces the usual."""
    decoding = solution.decoding or ()
    limits.require_at_most(
        len(decoding) * solution.length, limits.MAX_DENSE_CELLS // 20, "terms to print"
    )
    labels = latex.Labels(instance.nodes, instance.blocks, solution.blocks)
    sums, letter = _Sums(solution.field), _free_letter(solution.blocks)
    numbers = all(own.isascii() and own.isdigit() for own in instance.blocks)
    block = partial(labels.indexed, "x") if numbers else labels.math
    names = [f"{letter}_{{{position}}}" for position in range(1, solution.length + 1)]
    sent = (
        (
            name,
            sums.of(map(block, m.blocks), m.coefficients),
            m.sender and rf"\text{{from }}{labels.math(m.sender)}",
        )
        for name, m in zip(names, solution.messages, strict=True)
    )
    decoded = (
        (
            block(e.block),
            sums.of([*map(names.__getitem__, e.messages), *map(block, e.side)], e.coefficients),
            rf"\text{{at }}{labels.math(e.node)}",
        )
        for e in decoding
    )
    defined = (
        (block(b), sums.of(map(block, own), own.values()), None)
        for b, own in instance.coded.items()
    )
    pieces = [
        f"% {summary(solution)}; it needs amsmath\n\\paragraph{{Instance.}}",
        _nodes(instance, labels),
        *["In a sum, block $i$ is written $x_i$."] * (numbers and bool(names)),
        *["The coded blocks are\n" + _equations(defined)] * bool(instance.coded),
        r"\paragraph{Code.}"
        + "\n"
        + " ".join(map(latex.text, verdict or verdict_lines(instance, solution))),
        *["The messages are\n" + _equations(sent)] * bool(names),
        *["The nodes decode\n" + _equations(decoded)] * bool(decoding),
        r"\paragraph{Matrices.}" + "\n" + _matrices(solution, labels),
    ]
    if argument is not None:
        pieces.append(
            r"\paragraph{Lower bound.}\leavevmode" + "\n" + labels.argument(argument.lines())
        )
    return "\n".join(pieces)


def _free_letter(blocks: Sequence[str]) -> str:
    """For the messages: one that no block starts with."""
    used = {block[0] for block in blocks}
    return next((letter for letter in "ymcz" if letter not in used), r"\mathbf{y}")


def _nodes(instance: Instance, labels: latex.Labels) -> str:
    rows = [
        [labels.inline(node) + " (only listens)" * (node in instance.listeners)]
        + [labels.listed(side[node]) or "nothing" for side in (instance.has, instance.needs)]
        for node in instance.nodes
    ]
    widths = (len(" ".join([u, *instance.has[u], *instance.needs[u]])) for u in instance.nodes)
    if len(rows) <= _TABLE_NODES and max(widths, default=0) <= _TABLE_LETTERS:
        return "The nodes have and need these blocks.\n" + latex.tabular(
            "lll", [["node", "has", "needs"], *rows]
        )
    items = (rf"\item {{}}{node} has {has}, and needs {needs}." for node, has, needs in rows)
    return "\n".join([r"\leavevmode\begin{itemize}\raggedright", *items, r"\end{itemize}"])


class _Sums:
    def __init__(self, field: int) -> None:
        self._plus = r" \oplus " if field == 2 else " + "

    def of(self, names: Iterable[str], coefficients: Iterable[int]) -> list[str]:
        """The lines of a sum."""
        terms = [
            name if c == 1 else rf"{c} \cdot {name}"
            for name, c in zip(names, coefficients, strict=True)
        ]
        starts = range(0, len(terms), _TERMS_A_LINE)
        return [
            self._plus * (n > 0) + self._plus.join(terms[n : n + _TERMS_A_LINE]) for n in starts
        ] or ["0"]


def _equations(rows: Iterable[tuple[str, list[str], str | None]]) -> str:
    """Each row has a left side, the lines of the right side, and a remark."""
    lines = []
    for left, (first, *more), remark in rows:
        lines.append(f"  {left} &= {first}" + f" && {remark}" * bool(remark))
        lines += (rf"  &\quad{line}" for line in more)
    return "\n".join(
        [r"{\allowdisplaybreaks\begin{align*}", " \\\\\n".join(lines), r"\end{align*}}%"]
    )


def _matrices(solution: Solution, labels: latex.Labels) -> str:
    columns = labels.listed(solution.blocks)
    lines = [f"The columns are the blocks {columns}." if columns else "There are no blocks."]
    if solution.field != 2:
        lines.append(f"The entries are elements of GF({solution.field}).")
    if solution.weighted and columns:
        lines.append(f"Their bytes are {', '.join(column_bytes(solution))}.")
    for sender, rows in betas(solution).items():
        name = r"\beta" if sender is None else rf"\beta^{{({labels.math(sender)})}}"
        own = [
            rf"\[ {name} = \left(\begin{{array}}{{*{{{len(rows[0])}}}{{c}}}}",
            " \\\\\n".join("  " + " & ".join(row) for row in rows),
            r"\end{array}\right) \]",
        ]
        if len(rows[0]) > _WIDEST or len(rows) > _TALLEST:
            own = [
                f"The matrix ${name}$ does not fit a page, and stands only in the source.",
                r"\iffalse",
                *own,
                r"\fi",
            ]
        lines += (
            [r"{\small\arraycolsep=1.5pt", *own, "}"]
            if _WIDEST / 2 < len(rows[0]) <= _WIDEST
            else own
        )
    return "\n".join(lines)

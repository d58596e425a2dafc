"""What the solving commands share: progress, saving as the run goes, and printing the result."""

import json
import os
import signal
import time
from collections.abc import Callable, Iterator
from enum import StrEnum
from itertools import islice
from textwrap import indent
from typing import Annotated, TypeVar, cast

import typer

from eic_sat.base.atomic import is_stream, replacing, require_writable
from eic_sat.base.labels import printable
from eic_sat.cli import console
from eic_sat.errors import InfeasibleError, InstanceError
from eic_sat.formats import solution_text
from eic_sat.problem.instance import Instance
from eic_sat.problem.rate import Rate
from eic_sat.problem.solution import (
    Solution,
    StrategyRow,
    file_content,
)
from eic_sat.runs.life_cycle import Interrupted
from eic_sat.runs.progress import SearchStanding

R = TypeVar("R", Solution, Rate)


class SolutionFormat(StrEnum):
    text = "text"
    json = "json"
    matrices = "matrices"
    latex = "latex"


FormatOption = Annotated[SolutionFormat, typer.Option("--format", help="How to print the result.")]
OutputOption = Annotated[
    str | None,
    typer.Option("--output", "-o", metavar="FILE", help="Keep the best solution here, as JSON."),
]
StatsOption = Annotated[
    bool, typer.Option("--stats", help="Add each strategy's time and gains to what is printed.")
]
VerboseOption = Annotated[
    bool, typer.Option("--verbose", "-v", help="Log each improvement to standard error.")
]


def require_distinct(*paths: str | None) -> None:
    """Refuse to write over an input, or to write two things to one file."""
    seen = set()
    for path in paths:
        if path not in (None, "-") and not is_stream(str(path)):
            if (real := os.path.realpath(str(path))) in seen:
                raise InstanceError(f"{printable(str(path))}: named for two different files")
            seen.add(real)


def remaining(time_limit: float | None) -> float | None:
    """The time limit, less the work of reading a large file. Waiting for input is free."""
    if time_limit is None or not time_limit > 0:
        return time_limit
    return max(time_limit - max(0.0, time.process_time() - 0.5), time_limit / 10)


def run(
    name: str,
    search: Callable[[Callable[[R], None]], R],
    output: str | None,
    show: Callable[[R], None],
) -> R:
    """Run a search to its end or to Ctrl-C, and show and save what it found."""
    saved: list[Solution] = []
    standing = SearchStanding()

    def save(found: R) -> None:
        solution = found.solution if isinstance(found, Rate) else found
        if output is not None and saved != [solution]:
            _save_solution(output, solution)
            saved[:] = [solution]

    def improved(found: R) -> None:
        standing.found = found
        if output is not None and not is_stream(output):
            try:
                save(found)
            except InstanceError as error:
                console.warn_once(f"{error}; the search goes on, and saving will be tried again")

    if output is not None:
        require_writable(output)
    found: R
    interrupted: bool = False
    try:
        with console.progress(standing.read):
            found = search(improved)
    except Interrupted as stop:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # a second Ctrl-C must not lose the result
        found, interrupted = cast(R, stop.rate or stop.solution), True
    except InfeasibleError as error:
        raise InfeasibleError(f"{printable(name)}: {error}") from None
    try:
        save(found)
    finally:
        for warning in (*found.warnings, *["interrupted"] * interrupted):
            console.warn_once(warning)
        show(found)
    if interrupted:
        raise typer.Exit(console.INTERRUPTED)
    kept: list[object] = [found]
    kept.append(kept)  # a cycle is never freed here, which for a large plan would take a while
    return found


def print_solution(
    instance: Instance,
    style: SolutionFormat,
    solution: Solution,
    stats: bool = False,
    explain: bool = False,
) -> None:
    """The statistics go to standard error where they would spoil matrices or LaTeX."""
    if style is SolutionFormat.json:
        more = ({"stats": solution.stats} if stats else {}) | (
            {"explanation": solution.explain()} if explain else {}
        )
        return console.show_json(solution.to_dict() | more)
    if style is SolutionFormat.latex:
        from eic_sat.formats.solution_latex import as_latex

        console.show(as_latex(instance, solution, solution._argument if explain else None))
    elif style is SolutionFormat.matrices:
        argument = [f"# {line}" for line in solution.explain().splitlines()] if explain else []
        console.show("\n".join([solution_text.as_matrices(solution), *argument]))
    else:
        argument = ["", "Lower bound", indent(solution.explain(), "  ")] if explain else []
        console.show("\n".join([solution_text.as_text(instance, solution), *argument]))
    if stats:
        say = console.show if style is SolutionFormat.text else console.warn
        say("\n" + _table(solution.stats))


def _table(rows: list[StrategyRow]) -> str:
    width = max([len("strategy"), *(len(row["strategy"]) for row in rows)])
    lines = [f"{'strategy':<{width}}  seconds  codes  bounds"]
    lines += [
        f"{row['strategy']:<{width}}  {row['seconds']:7.3f}  {row['codes']:5}  {row['bounds']:6}"
        for row in rows
    ]
    return "\n".join(lines)


def _save_solution(path: str | os.PathLike[str], solution: Solution) -> None:
    """Write the solution file. Its long lists are spelled a piece at a time, to save memory."""
    spelled = json.JSONEncoder(check_circular=False).encode
    with replacing(path) as file:
        for place, (key, value) in enumerate(file_content(solution).items()):
            file.write(f"{', ' if place else '{'}{spelled(key)}: ".encode())
            if not isinstance(value, Iterator):
                file.write(spelled(value).encode())
                continue
            lead = "["
            while piece := list(islice(value, 1000)):
                file.write(f"{lead}{spelled(piece)[1:-1]}".encode())
                lead = ", "
            file.write(b"[]" if lead == "[" else b"]")
        file.write(b"}\n")

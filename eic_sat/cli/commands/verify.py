"""`eic-sat verify`."""

import re
from typing import Annotated

import typer

from eic_sat.base.amounts import written
from eic_sat.cli import console, inputs
from eic_sat.errors import InstanceError
from eic_sat.problem.solution import Solution
from eic_sat.problem.words import over_field
from eic_sat.verdict import Verdict, judge

_SHOWN = 20
_JSON = re.compile(r"""\s*+(?:(?:\[\s*+)?\{\s*+(?:["'“}/#]|\w++\s*+:|\Z)|\[\s*+"|/[/*]|\Z)""")


@inputs.reading
def command(
    options: inputs.Options,
    instance: inputs.InstanceArgument,
    solution: Annotated[
        str,
        typer.Argument(metavar="CODE", help="A solution file, a matrix, or sums such as x1+x2."),
    ],
    certificate: Annotated[
        str | None, typer.Option(metavar="FILE", help="Check the lower bound too.")
    ] = None,
    model: Annotated[
        console.Model | None, typer.Option(help="The model, for a code that states none.")
    ] = None,
    field: Annotated[
        int | None, typer.Option(metavar="Q", help="Likewise, the field.", show_default="2")
    ] = None,
    explain: console.ExplainOption = False,
    style: console.FormatOption = console.Format.text,
    sizes: inputs.SizesOption = None,
) -> None:
    """Check a code from any source, and its certificate.

    A matrix has a column for each block. A sum may name its sender, as in "u: x1+x2".
    The status is 1 when either is wrong.
    """
    from eic_sat.formats.loading import read_text
    from eic_sat.formats.readers.json_values import parse_json
    from eic_sat.formats.readers.text import Document
    from eic_sat.formats.record import naming
    from eic_sat.formats.typed_codes import as_code, from_text

    if explain and certificate is None:
        raise InstanceError("--explain gives the argument of a certificate, so add --certificate")
    problem = inputs.read_instance(instance, options, sizes)
    text, own = read_text(solution), model and model.value
    with naming(solution):
        if _JSON.match(text):
            code, stated, remarks, guess = as_code(parse_json(Document(text)), problem, own, field)
        else:
            code, stated, remarks, guess = from_text(text, problem, own, field)
    for remark in remarks:
        console.warn(remark)
    verdict = judge(problem, code, stated, certificate, console.progress)
    if guess and not verdict.valid:
        console.warn(guess)
    inputs.remark_on_amounts(problem, sizes, used=code.weighted)
    if code.weighted and code.sizes and not problem.sizes:
        console.warn("the instance gives no sizes, so those in the solution are taken on trust")
    if style is console.Format.json:
        console.show_json(
            verdict.to_dict() | ({"explanation": verdict.explain()} if explain else {})
        )
    else:
        argument = ["", verdict.explain()] if explain and verdict._argument else []
        console.show("\n".join(_lines(verdict, code) + argument))
    if not verdict.valid:
        raise typer.Exit(console.WRONG)


def _lines(verdict: Verdict, code: Solution) -> list[str]:
    if not verdict.valid:
        more = len(verdict.problems) - _SHOWN
        listed = [f"  {problem}" for problem in verdict.problems[:_SHOWN]]
        return ["Not valid:", *listed, *[f"  ... and {more:,} more"] * (more > 0)]
    value = verdict.value
    reached = "" if value is None else f", whose value for {verdict.objective} is {written(value)}"
    lines = [
        f"Valid: a {code.model} code{over_field(code.field)} of length {verdict.length:,}{reached}."
    ]
    certified, stated = verdict.certified_lower_bound, verdict.stated_lower_bound
    if certified is not None and verdict.optimal:
        lines.append(f"Optimal: the certificate establishes at least {written(certified)}.")
    elif certified is not None:
        lines.append(f"Not shown optimal: the certificate establishes only {written(certified)}.")
    if (rate := verdict.certified_rate) is not None:
        own = "which is this code's" if rate == code.rate else f"and this one has {code.rate}"
        lines.append(f"No code of any kind has a rate below {rate}, {own}.")
    if stated is not None and stated > (certified or 0):
        lines.append(f"The stated lower bound of {written(stated)} is unverified.")
    return lines + [f"It is stated, but unverified, that {claim}." for claim in verdict.unverified]

"""`eic-sat verify`."""

from typing import Annotated, Any

import typer

from eic_sat.base.amounts import written
from eic_sat.cli import console, inputs
from eic_sat.problem.solution import Solution
from eic_sat.problem.words import over_field
from eic_sat.verdict import Verdict, judge

_SHOWN = 20


@inputs.reading
def command(
    options: inputs.Options,
    instance: inputs.InstanceArgument,
    solution: Annotated[str, typer.Argument(metavar="SOLUTION", help="The solution file.")],
    certificate: Annotated[
        str | None, typer.Option(metavar="FILE", help="Check the lower bound too.")
    ] = None,
    style: console.FormatOption = console.Format.text,
    sizes: inputs.SizesOption = None,
) -> None:
    """Check a code from any source, and its certificate.

    The status is 1 when either is wrong.
    """
    from eic_sat.base.labels import printable
    from eic_sat.errors import InstanceError
    from eic_sat.formats.loading import read_json
    from eic_sat.formats.solution_data import solution_from_dict

    problem = inputs.read_instance(instance, options, sizes)
    stated: Any = read_json(solution)
    try:
        code = solution_from_dict(stated)
    except InstanceError as error:
        raise InstanceError(f"{printable(solution)}: {error}") from None
    verdict = judge(problem, code, stated, certificate, console.progress)
    inputs.remark_on_amounts(problem, sizes, used=code.weighted)
    if code.weighted and code.sizes and not problem.sizes:
        console.warn("the instance gives no sizes, so those in the solution are taken on trust")
    if style is console.Format.json:
        console.show_json(verdict.to_dict())
    else:
        console.show("\n".join(_lines(verdict, code)))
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

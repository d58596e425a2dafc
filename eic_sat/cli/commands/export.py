"""`eic-sat export`."""

from typing import Annotated

import typer

from eic_sat.algebra.fields import checked_size
from eic_sat.base.atomic import is_stream
from eic_sat.cli import console, inputs, solving
from eic_sat.errors import InstanceError


def command(
    instance: inputs.InstanceArgument,
    output: Annotated[
        str,
        typer.Option("--output", "-o", metavar="FILE", help="With --certificate, a folder."),
    ],
    model: Annotated[
        console.Model | None,
        typer.Option(help="The model that --length asks about.", show_default="decentralized"),
    ] = None,
    length: Annotated[
        int | None,
        typer.Option(
            metavar="R", min=0, help='Write "is there a code of length R?" as DIMACS CNF.'
        ),
    ] = None,
    cover: Annotated[
        bool, typer.Option("--cover", help="Write the least cover as a CP-SAT model.")
    ] = False,
    certificate: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="Write this certificate's CNF and DRAT files."),
    ] = None,
    split: Annotated[
        int | None, typer.Option(metavar="K", help="Cut each block into K parts.", show_default="1")
    ] = None,
    field: console.FieldOption = 2,
    style: console.FormatOption = console.Format.text,
    input_format: inputs.InputFormatOption = None,
    matrix: inputs.MatrixOption = None,
    pick: inputs.PickOption = None,
) -> None:
    """Write a formula, model or proof for another tool."""
    from eic_sat.certificates.export import write_proofs
    from eic_sat.certificates.file import Rejected
    from eic_sat.search import export

    if (length is not None) + cover + (certificate is not None) != 1:
        raise InstanceError("export needs exactly one of --length, --cover and --certificate")
    if cover and model is console.Model.centralized:
        raise InstanceError(
            "--cover is by cliques that a node can send, so it has no centralized form"
        )
    if checked_size(field) != 2 and length is None:
        raise InstanceError(
            "--field goes with --length; a cover needs none, and a certificate names its own"
        )
    for name, given in ("--model", model), ("--split", split):
        if certificate is not None and given is not None:
            console.warn(f"{name} is ignored, since a certificate names its own")
    model, split = model or console.Model.decentralized, 1 if split is None else split
    solving.require_distinct(instance, output, certificate)
    problem = inputs.read_instance(instance, input_format, matrix, pick)
    if length is not None:
        formula = export.write_question(problem.split(split), model.value, length, output, field)
        written = {"variables": formula.variables, "clauses": len(formula.clauses)}
        text = "Wrote the formula. Variables: {variables:,}; clauses: {clauses:,}."
    elif certificate is None:
        written = {"cliques": export.write_cover(problem.split(split), output)}
        text = "Wrote the cover model. Cliques: {cliques:,}."
    else:
        try:
            bound, proofs = write_proofs(problem, certificate, output)
        except Rejected as reason:
            console.warn(f"the certificate is rejected: {reason}")
            raise typer.Exit(console.WRONG) from None
        written = {"lower_bound": bound, "proofs": proofs}
        text = (
            "CNF and DRAT pairs written: {proofs}. If each checks, the bound is {lower_bound}."
            if proofs
            else "The bound {lower_bound} needs no DRAT proof, and has been checked."
        )
    if certificate is None and is_stream(output):  # the report must not end up inside the formula
        return
    if style is console.Format.json:
        console.show_json(written)
    else:
        console.show(text.format(**written))

"""`eic-sat export`."""

from typing import Annotated

import typer

from eic_sat.base.atomic import is_stream
from eic_sat.cli import console, inputs, solving


@inputs.reading
def command(
    options: inputs.Options,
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
        typer.Option(
            metavar="FILE",
            help="Write this certificate's CNF, LRAT and DRAT files.",
        ),
    ] = None,
    split: Annotated[
        int | None, typer.Option(metavar="K", help="Cut each block into K parts.", show_default="1")
    ] = None,
    field: console.FieldOption = 2,
    style: console.FormatOption = console.Format.text,
) -> None:
    """Write a formula, model or proof for another tool."""
    from eic_sat.exporting import RejectedCertificate, export, require_one_task

    own = (model or console.Model.decentralized).value
    require_one_task(own, length, cover, certificate, field)
    for name, given in ("--model", model), ("--split", split):
        if certificate is not None and given is not None:
            console.warn(f"{name} is ignored, since a certificate names its own")
    solving.require_distinct(instance, output, certificate)
    problem = inputs.read_instance(instance, options)
    try:
        written = export(
            problem,
            output,
            model=own,
            length=length,
            cover=cover,
            certificate=certificate,
            split=1 if split is None else split,
            field=field,
        )
    except RejectedCertificate as error:
        console.warn(str(error))
        raise typer.Exit(console.WRONG) from None
    if length is not None:
        text = "Wrote the formula. Variables: {variables:,}; clauses: {clauses:,}."
    elif cover:
        text = "Wrote the cover model. Cliques: {cliques:,}."
    elif written["proofs"]:
        text = "Formulas with proofs written: {proofs}. If all check, the bound is {lower_bound}."
    else:
        text = "The bound {lower_bound} needs no logged proof, and has been checked."
    if certificate is None and is_stream(output):  # the report must not end up inside the formula
        return
    if style is console.Format.json:
        console.show_json(written)
    else:
        console.show(text.format(**written))

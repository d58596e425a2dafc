"""`eic-sat show`."""

from eic_sat.cli import console, inputs


@inputs.reading
def command(
    options: inputs.Options,
    instance: inputs.InstanceArgument,
    style: console.FormatOption = console.Format.text,
    sizes: inputs.SizesOption = None,
) -> None:
    """Show how a file was read, its size and quick bounds.

    --format json converts it to the nodes spelling.
    """
    problem = inputs.read_instance(instance, options, sizes)
    inputs.remark_on_amounts(problem, sizes, used=True)
    if style is console.Format.json:
        console.show_json(problem.to_dict())
    else:
        from eic_sat.showing import show

        console.show(show(problem))

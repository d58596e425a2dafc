"""`eic-sat show`."""

from eic_sat.cli import console, inputs


def command(
    instance: inputs.InstanceArgument,
    style: console.FormatOption = console.Format.text,
    input_format: inputs.InputFormatOption = None,
    matrix: inputs.MatrixOption = None,
    pick: inputs.PickOption = None,
    sizes: inputs.SizesOption = None,
) -> None:
    """Show how a file was read, its size and quick bounds.

    --format json converts it to the nodes spelling.
    """
    problem = inputs.read_instance(instance, input_format, matrix, pick, sizes)
    inputs.remark_on_amounts(problem, sizes, used=True)
    if style is console.Format.json:
        console.show_json(problem.to_dict())
    else:
        from eic_sat.showing import show

        console.show(show(problem))

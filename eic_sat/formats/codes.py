"""From a code as a user's method returns it to a solution. Only its shape is checked."""

from collections.abc import Mapping
from numbers import Real
from typing import Any

from eic_sat.base import frames
from eic_sat.base.labels import described, label, quoted
from eic_sat.errors import InstanceError
from eic_sat.formats.solution_data import solution_from_dict
from eic_sat.problem.instance import Instance
from eic_sat.problem.matrices import dense_rows
from eic_sat.problem.messages import Message
from eic_sat.problem.solution import CENTRALIZED, Solution

_EXPECTED = "a Solution, a list of messages, a matrix, a mapping from senders to matrices, or None"


def bare_code(answer: Any, instance: Instance, model: str, field: int) -> Solution:
    """Any bound or decoding that comes with the code is dropped."""
    if hasattr(type(answer), "tocoo"):  # one kind of sparse matrix is a dict
        answer = answer.tocoo()
    if isinstance(answer, Mapping) and "messages" in answer and "messages" not in instance.nodes:
        answer = solution_from_dict({"model": model, "field": field, **answer})
    if not isinstance(answer, Solution):
        return Solution(model, _messages(answer, instance, model, field), field=field)
    if answer.parts:
        raise InstanceError("its blocks are cut into unequal parts, and a study counts messages")
    return Solution(model, answer.messages, split=answer.split, field=field)


def _messages(answer: Any, instance: Instance, model: str, field: int) -> tuple[Message, ...]:
    if isinstance(answer, Mapping):
        senders = [None if key is None else label(key, "a sender") for key in answer]
        matrices = zip(senders, answer.values(), strict=True)
        return tuple(
            m for sender, matrix in matrices for m in matrix_rows(sender, matrix, instance, field)
        )
    if isinstance(answer, list | tuple) and all(isinstance(m, Mapping | Message) for m in answer):
        listed = [_spelled(m) if isinstance(m, Message) else m for m in answer]
        return solution_from_dict({"model": model, "field": field, "messages": listed}).messages
    if not isinstance(answer, list | tuple) and getattr(answer, "ndim", 0) == 0:
        raise InstanceError(f"it returned {described(answer)}, not {_EXPECTED}")
    if model != CENTRALIZED:
        raise InstanceError(
            f"a matrix alone has no senders; in the {model} model return a mapping from senders "
            "to matrices, or None if the method does not apply"
        )
    return tuple(matrix_rows(None, answer, instance, field))


def _spelled(message: Message) -> dict[str, Any]:
    return {**message._asdict(), "coefficients": list(message.coefficients)}


def matrix_rows(sender: str | None, matrix: Any, instance: Instance, field: int) -> list[Message]:
    name = "the matrix" if sender is None else f"the matrix of {quoted(sender)}"
    blocks: Any = instance.blocks
    if frames.is_frame(matrix):
        columns = frames.names_on(matrix.columns, name)
        blocks = (
            columns
            if set(columns) <= set(blocks) or not frames.is_numbered(matrix.columns)
            else blocks
        )
    messages = []
    for number, row in enumerate(dense_rows(matrix, name), 1):
        if len(row) != len(blocks):
            raise InstanceError(
                f"row {number} of {name} has {len(row)} entries, but there are {len(blocks)} blocks"
            )
        for entry in row:
            if not (isinstance(entry, int | Real) and entry in range(field)):
                raise InstanceError(
                    f"row {number} of {name} holds {described(entry)}, "
                    f"which is no element of GF({field})"
                )
        messages.append(Message(sender, tuple(blocks), list(map(int, row))))
    return messages

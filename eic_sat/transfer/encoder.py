"""XOR one sender's files into its message files."""

import os

from eic_sat.base.file_names import message_name
from eic_sat.errors import InstanceError
from eic_sat.solution import CENTRALIZED, Solution
from eic_sat.transfer import message_file
from eic_sat.transfer.blocks import Blocks
from eic_sat.transfer.drafts import Draft, HashingWriter, make_folder
from eic_sat.transfer.folders import Folder, Location, require_folder
from eic_sat.transfer.plan import Plan
from eic_sat.transfer.reports import Encoded
from eic_sat.transfer.streams import Fault, Mixer


def encode(
    solution: Solution, node: str | None, blocks: Location, out: Location, force: bool = False
) -> Encoded:
    """Write the messages of `node`, or of the server: all of them, or on an error none."""
    plan = Plan(solution)
    positions = _positions(solution, node)
    pieces = dict.fromkeys(piece for position in positions for piece in plan.pieces[position])
    if pieces:
        require_folder(blocks)
    mixer = Mixer()
    held = Blocks(Folder(blocks, plan.carriers), mixer)
    drafts = [Draft(os.path.join(out, message_name(position))) for position in positions]
    try:
        plain = sum(piece.extent(held.size(piece.file))[1] for piece in pieces)
        make_folder(out)
        sent = sum(
            _write(plan, position, held, mixer, draft)
            for position, draft in zip(positions, drafts, strict=True)
        )
        held.require_unchanged()
        for draft in [draft for draft in drafts if draft.is_new(force)]:
            draft.publish()
    except Fault as fault:
        raise InstanceError(str(fault)) from fault
    finally:
        for draft in drafts:
            draft.discard()
    return Encoded(
        node=node,
        files=[draft.target for draft in drafts],
        payload_bytes=sent,
        header_bytes=sum(message_file.header_size(len(plan.pieces[p])) for p in positions),
        plain_bytes=plain,
        warnings=[] if node is None else plan.warnings_for(node),
    )


def _positions(solution: Solution, node: str | None) -> list[int]:
    if solution.model == CENTRALIZED:
        if node is not None:
            raise InstanceError("in a centralized solution the server sends; leave out --node")
        return list(range(solution.length))
    if node is None:
        raise InstanceError(f"in a {solution.model} solution the nodes send; name one with --node")
    return [position for position, (sender, _) in enumerate(solution.messages) if sender == node]


def _write(plan: Plan, position: int, held: Blocks, mixer: Mixer, draft: Draft) -> int:
    """Write one message, and return the size of its payload."""
    pieces = plan.pieces[position]
    spans = [held.span(piece) for piece in pieces]
    size = max((span.size for span in spans), default=0)
    with draft.writing() as file:
        file.seek(message_file.header_size(len(pieces)))  # its digests are not known yet
        if len(pieces) == 1 and pieces[0].parts == 1:
            # The payload is the file itself, so one digest serves for both.
            mixer.xor(spans, size, file.write)
            digest = held.record(pieces[0].file).digest
        else:
            payload = HashingWriter(file)
            mixer.xor(spans, size, payload.write)
            digest = payload.digest
        records = [held.record(piece.file) for piece in pieces]
        file.seek(0)
        file.write(message_file.header(plan, position, records, digest))
    return size

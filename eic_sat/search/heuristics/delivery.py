"""The standard delivery of coded caching, on any placement, and leaving out dependent messages."""

from collections import Counter

from eic_sat.algebra.fields import Echelon, field_of
from eic_sat.algebra.gf2 import Span, bits, mask_of
from eic_sat.problem.code import SERVER, Code, pieces, row_from
from eic_sat.problem.masks import Problem
from eic_sat.problem.structure import kinds
from eic_sat.search import tuning
from eic_sat.search.steps import Steps


def delivery(problem: Problem, central: bool) -> Code:
    """The clique cover of Maddah-Ali and Niesen.

    A request joins the team of its node and its block's holders. Message j of a team adds block j
    of each member. Where the nodes send, a member's blocks are dealt out to the others in turn.
    The terms alternate in sign, so that repeated demands make messages dependent in every field.
    """
    lanes: dict[tuple[int, int], list[int]] = {}  # by team and member
    for (holders, needers), blocks in kinds(problem).items():
        for node in bits(needers):
            lanes.setdefault((holders | 1 << node, node), []).extend(blocks)
    minus = field_of(problem.field).minus[1] if problem.request_count > problem.size else 1
    messages: dict[tuple[int, int, int], list[tuple[int, int]]] = {}
    for (team, node), lane in lanes.items():
        senders = [SERVER] if central else bits(team & problem.senders & ~(1 << node))
        ahead = (team >> node).bit_count()
        for place, block in enumerate(sorted(lane)):
            turn, sender = place // len(senders), senders[place % len(senders)]
            sign = minus if (ahead - (sender > node)) % 2 else 1
            messages.setdefault((-team, sender, turn), []).append((block, sign))
    return [row_from(sender, signed) for (_, sender, _), signed in sorted(messages.items())]


def independent(code: Code, field: int, by_sender: bool) -> Steps[Code]:
    """The code without the messages that are sums of earlier ones, or of their sender's own."""
    sent: dict[int, Code] = {}
    for row in code:
        sent.setdefault(row.sender if by_sender else SERVER, []).append(row)
    kept: Code = []
    for rows in sent.values():
        while True:  # a message with a block that no other has is not part of any dependence
            uses = Counter([block for row in rows for block in row.blocks]).__getitem__
            alone = [min(map(uses, row.blocks)) == 1 for row in rows]
            yield 5e-7 * sum([2 + len(row.blocks) for row in rows])
            if 10 * sum(alone) <= len(rows):
                break
            kept += [row for row, is_alone in zip(rows, alone, strict=True) if is_alone]
            rows = [row for row, is_alone in zip(rows, alone, strict=True) if not is_alone]
        for blocks, piece in pieces(rows):
            kept += yield from _basis(piece, blocks, field)
    return kept


def _basis(rows: Code, blocks: list[int], field: int) -> Steps[Code]:
    width = len(blocks) // 8 if field == 2 else len(blocks)
    if len(rows) * width > tuning.Cliques.most_bytes:
        return rows
    place = {block: index for index, block in enumerate(blocks)}.__getitem__
    span, echelon, kept = Span(), Echelon(field_of(field), len(blocks)), []
    for count, row in enumerate(rows, 1):
        if field == 2:
            fresh = span.add(mask_of(map(place, row.blocks)))
        else:
            vector = bytearray(len(blocks))
            for block, coefficient in row.terms:
                vector[place(block)] = coefficient
            fresh = echelon.add(bytes(vector))
        kept += [row] * fresh
        if count % 100 == 0:
            yield 1e-6 * (300 + width)
    return kept

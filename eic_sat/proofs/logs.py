"""How a refutation's proof is packed into a certificate, and which checker it goes to."""

import base64
import zlib
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from eic_sat import core
from eic_sat.base import limits
from eic_sat.proofs import lrat
from eic_sat.proofs.formulas.cnf import Formula
from eic_sat.proofs.formulas.columns import Case

_PIECE = 2**18  # bytes that are unpacked at a time
_BROKEN = "it cannot be unpacked"


class Log(NamedTuple):
    """The packed proof that the formula of a `case` has no model with the `assumed` literals."""

    case: Case
    assumed: tuple[int, ...]
    proof: str
    hinted: bool = True  # it is in LRAT, and not in DRAT

    def clauses(self, formula: Formula) -> list[list[int]]:
        return formula.clauses + [[literal] for literal in self.assumed]


def packed(pieces: Iterable[bytes]) -> str:
    """Compressed, and padded if it would otherwise unpack to more than `lrat_pieces` allows."""
    stream, data, size = zlib.compressobj(1), bytearray(), 0
    for piece in pieces:
        data += stream.compress(piece)
        size += len(piece)
        limits.require_at_most(4 * len(data) // 3, limits.MAX_FILE_BYTES, "bytes in a certificate")
    data += stream.flush()
    return base64.b64encode(data.ljust((size - _PIECE) // limits.MAX_PACKING, b"\0")).decode()


def unpacked(text: str, tell: Callable[[int], None] = lambda _: None) -> Iterator[bytes]:
    """The proof in pieces. It `tell`s how many more characters it reads. Raises ValueError."""
    stream, step = zlib.decompressobj(), 4 * _PIECE // 16
    for start in range(0, len(text), step):
        tell(len(own := text[start : start + step]))
        try:
            data = base64.b64decode(own, validate=True)
            while not stream.eof and (piece := stream.decompress(data, _PIECE)):
                yield piece
                data = stream.unconsumed_tail
        except (ValueError, zlib.error):
            raise ValueError(_BROKEN) from None


def lrat_pieces(text: str, tell: Callable[[int], None] = lambda _: None) -> Iterator[bytes]:
    """So that a small file cannot take much time or memory, it may grow only by a fixed ratio."""
    room = _PIECE + limits.MAX_PACKING * len(text)
    for piece in unpacked(text, tell):
        if (room := room - len(piece)) < 0:
            raise ValueError(f"it unpacks to more than {limits.MAX_PACKING} times its size")
        yield piece


def packed_length(content: object) -> int:
    """The characters of all the proofs in a certificate."""
    length, waiting = 0, [content]
    while waiting:
        if isinstance(value := waiting.pop(), dict):
            proof = value.get("lrat", value.get("proof"))
            length += len(proof) if isinstance(proof, str) else 0
            waiting += value.values()
        elif isinstance(value, list) and value and isinstance(value[0], dict):
            waiting += value
    return length


def check_lrat(clauses: list[list[int]], variables: int, proof: Iterable[bytes]) -> None:
    """As `lrat.check`, by its compiled twin if there is one."""
    if not core.AVAILABLE:
        return lrat.check(clauses, variables, proof)
    if not any(map(core.native.LratChecker(clauses, variables).feed, proof)):
        raise ValueError("it ends before the empty clause")


class Refuter:
    """It checks the proofs of one certificate. `checked` counts their characters as it goes."""

    def __init__(self) -> None:
        self.checked, self._room = 0.0, limits.MAX_PROOF_BYTES

    def __call__(self, formula: Formula, log: Log) -> None:
        """Raises ValueError with the reason why the proof fails."""
        if log.hinted:
            check_lrat(log.clauses(formula), formula.variables, lrat_pieces(log.proof, self._tell))
        else:
            from eic_sat.proofs.drat import check

            check(formula, self.drat(log), lambda share: self._tell(share * len(log.proof)))

    def drat(self, log: Log) -> bytes:
        """A DRAT proof is held whole, so it is measured first. All of them share one limit."""
        size = 0
        for piece in unpacked(log.proof):
            limits.require_at_most(size := size + len(piece), self._room, "bytes of proof")
        self._room -= size
        return b"".join(unpacked(log.proof))

    def _tell(self, characters: float) -> None:
        self.checked += characters

"""Check a refutation in binary DRAT with dratify, which shares no code with the SAT solver."""

import base64
import contextlib
import zlib
from collections.abc import Callable, Iterator

from eic_sat.base import limits
from eic_sat.errors import InstanceError
from eic_sat.proofs.formulas.cnf import Formula
from eic_sat.proofs.scope import Rejected


def proof_steps(proof: bytes, variables: int) -> Iterator[tuple[str, list[int]]]:
    """Each addition ("a") or deletion ("d") of a clause. Raises ValueError on a broken proof."""
    start = 0
    while start < len(proof):
        end = proof.find(0, start)
        if end <= start or proof[start] not in b"ad":
            raise ValueError("it is not in binary DRAT")
        clause, value, shift = [], 0, 0
        for byte in proof[start + 1 : end]:
            value |= (byte & 127) << shift
            shift += 7
            if value >> 1 > variables or shift > 35 or (byte < 128 and value < 2):
                raise ValueError("it names a variable that the formula does not have")
            if byte < 128:
                clause.append(-(value >> 1) if value & 1 else value >> 1)
                value = shift = 0
        yield chr(proof[start]), clause
        start = end + 1


def refutation_fault(formula: Formula, proof: bytes, native: bool = True) -> str | None:
    """Why the proof does not show the formula unsatisfiable; None when it does.

    With `native`, the Rust engine checks it, if that is installed.
    """
    from dratify import CNF, DRATChecker, check_proof, from_dimacs

    cnf = CNF(formula.variables)
    for clause in formula.clauses:
        cnf.add_dimacs(clause)
    # Only clauses that follow by unit propagation are accepted, which is all that CaDiCaL logs.
    # dratify 0.1.10 keeps the values that a deleted clause implied, so with its RAT rule a forged
    # proof could refute a satisfiable formula.
    steps = ((k, list(map(from_dimacs, c))) for k, c in proof_steps(proof, formula.variables))
    try:
        if native and _has_rust_engine():
            result = check_proof(cnf, steps, check_rat=False, engine="native")
        else:  # this one can take the steps one at a time
            result = DRATChecker(cnf, check_rat=False).check(steps)
    except ValueError as error:
        return str(error)
    return None if result.ok and result.reached_empty else str(result.reason)


def _has_rust_engine() -> bool:
    import dratify

    with contextlib.suppress(ImportError):
        import cdclkit_native

        dratify.register_native(cdclkit_native)
    return dratify.native_available()


def packed(proof: bytes) -> str:
    limits.require_at_most(len(proof), limits.MAX_PROOF_BYTES, "bytes of proof")
    return base64.b64encode(zlib.compress(proof, 3)).decode()


def unpacked(text: str, most: int) -> bytes:
    """A packed proof of at most `most` bytes. It is measured before it is held whole."""
    try:
        data = base64.b64decode(text, validate=True)
        stream, size = zlib.decompressobj(), 0
        for start in range(0, len(data), 4096):
            size += len(stream.decompress(data[start : start + 4096]))
            limits.require_at_most(size, most, "bytes of proof in the certificate")
        return zlib.decompress(data)
    except InstanceError:
        raise
    except (ValueError, zlib.error):
        raise Rejected("a proof in it cannot be unpacked") from None


class Refuter:
    """It checks the packed proofs of one certificate, which together must stay within the limit."""

    def __init__(self, fault: Callable[[Formula, bytes], str | None] = refutation_fault) -> None:
        self._fault, self._room = fault, limits.MAX_PROOF_BYTES

    def __call__(self, formula: Formula, text: str) -> str | None:
        proof = unpacked(text, self._room)
        self._room -= len(proof)
        return self._fault(formula, proof)

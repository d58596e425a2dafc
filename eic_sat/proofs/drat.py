"""Check a refutation in binary DRAT, as releases up to 0.3.0 stored it, with dratify."""

import contextlib
from collections.abc import Callable, Iterator

from eic_sat.proofs.formulas.cnf import Formula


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


def check(
    formula: Formula, proof: bytes, tell: Callable[[float], None], native: bool = True
) -> None:
    """Raise ValueError with the reason, unless the proof shows the formula unsatisfiable.

    It `tell`s the share of the proof that each step is. With `native`, the Rust engine checks it,
    if that is installed.
    """
    from dratify import CNF, DRATChecker, check_proof, from_dimacs

    def steps() -> Iterator[tuple[str, list[int]]]:
        share = 1 / max(1, proof.count(0))
        for kind, clause in proof_steps(proof, formula.variables):
            yield kind, list(map(from_dimacs, clause))
            tell(share)

    cnf = CNF(formula.variables)
    for clause in formula.clauses:
        cnf.add_dimacs(clause)
    # Only clauses that follow by unit propagation are accepted, which is all that CaDiCaL logs.
    # dratify 0.1.10 keeps the values that a deleted clause implied, so with its RAT rule a forged
    # proof could refute a satisfiable formula.
    if native and _has_rust_engine():
        result = check_proof(cnf, steps(), check_rat=False, engine="native")
    else:  # this one can take the steps one at a time
        result = DRATChecker(cnf, check_rat=False).check(steps())
    if not (result.ok and result.reached_empty):
        raise ValueError(str(result.reason))


def _has_rust_engine() -> bool:
    import dratify

    with contextlib.suppress(ImportError):
        import cdclkit_native

        dratify.register_native(cdclkit_native)
    return dratify.native_available()

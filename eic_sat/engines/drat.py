"""Check a refutation in binary DRAT with dratify, which shares no code with the SAT solver."""

from collections.abc import Iterator

from eic_sat.encodings.cnf import Formula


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


def refutation_fault(formula: Formula, proof: bytes) -> str | None:
    """Why the proof does not show the formula unsatisfiable; None when it does."""
    from dratify import CNF, DRATChecker, from_dimacs

    cnf = CNF(formula.variables)
    for clause in formula.clauses:
        cnf.add_dimacs(clause)
    # Only clauses that follow by unit propagation are accepted, which is all that CaDiCaL logs.
    # dratify 0.1.10 keeps the values that a deleted clause implied, so with its RAT rule a forged
    # proof could refute a satisfiable formula.
    checker, steps = DRATChecker(cnf, check_rat=False), proof_steps(proof, formula.variables)
    try:
        result = checker.check((k, [from_dimacs(lit) for lit in c]) for k, c in steps)
    except ValueError as error:
        return str(error)
    return None if result.ok and result.reached_empty else str(result.reason)

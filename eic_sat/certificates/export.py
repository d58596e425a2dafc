"""A certificate's proofs as files for another checker."""

from pathlib import Path

from eic_sat.base.atomic import replacing
from eic_sat.base.labels import printable
from eic_sat.certificates.checker import certified_bound
from eic_sat.errors import InstanceError
from eic_sat.problem.instance import Instance
from eic_sat.search.encodings.cnf import Formula
from eic_sat.search.engines.drat import proof_steps
from eic_sat.search.export import Location, clause_line, write_cnf
from eic_sat.version import __version__


def write_proofs(instance: Instance, certificate: Location, folder: Location) -> tuple[int, int]:
    """Check all but the DRAT proofs, and write each beside its formula.

    Returns the bound that holds if they all check, and their number.
    """
    pairs: list[tuple[Formula, bytes]] = []

    def keep(formula: Formula, proof: bytes) -> str | None:
        pairs.append((formula, proof))
        try:
            for _ in proof_steps(proof, formula.variables):
                pass
        except ValueError as error:
            return str(error)
        return None

    bound = certified_bound(instance, certificate, refuter=keep)
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InstanceError(f"{printable(str(folder))}: cannot write: {error.strerror}") from error
    for number, (formula, proof) in enumerate(pairs, 1):
        comment = f"eic-sat {__version__}: formula {number} of {len(pairs)} for the bound {bound}"
        write_cnf(Path(folder, f"{number}.cnf"), formula, [comment])
        with replacing(Path(folder, f"{number}.drat")) as file:
            steps = proof_steps(proof, formula.variables)
            file.writelines(clause_line(clause, "d " * (kind == "d")) for kind, clause in steps)
            file.write(clause_line([]))
    return bound, len(pairs)

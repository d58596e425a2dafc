"""What a solution for bytes or peak achieves, in words."""

from fractions import Fraction

from eic_sat.base.amounts import Exact, written
from eic_sat.base.labels import printable
from eic_sat.check.solutions import costs_of
from eic_sat.problem.instance import Instance
from eic_sat.problem.solution import CENTRALIZED, PEAK, Solution

_SENDERS = 30  # that are listed


def byte_lines(instance: Instance, solution: Solution) -> list[str]:
    """The bytes against plain, the bound, and each sender's load. `instance` is not cut."""
    load, spent = solution.load, costs_of(instance, solution)
    plain, sent = sum(solution.sizes.values()), sum(load.values())
    priced = solution.model != CENTRALIZED and any(instance.cost_of(s) != 1 for s in load)
    if sent == plain:
        change = "saves nothing"
    else:
        verb = "saves" if sent < plain else "adds"
        change = f"{verb} {abs(plain - sent):,} ({abs(plain - sent) / plain:.1%})"
    lines = [f"Sends {_bytes(sent)} against {plain:,} plain, which {change}."]
    if solution.sizes and not instance.sizes:
        lines[0] += f" A block is taken to have {_bytes(max(solution.sizes.values()))}."
    value = solution.value or 0
    if solution.objective == PEAK:
        reached = f"peak cost is {written(value)}" if priced else f"peak is {_bytes(value)}"
    else:
        reached = f"total cost is {written(value)}" if priced else f"total is {_bytes(value)}"
    if solution.optimal:
        lines.append(f"The {reached}, optimal: proved by {solution.proof}.")
    else:
        bound = solution.lower_bound
        below = float(1 - Fraction(bound) / value)
        gap = f"{below:.1%}" if below >= 0.001 else "under 0.1%"
        lines.append(
            f"The {reached}, not proved optimal: "
            f"at least {written(bound)} ({gap} less), by {solution.proof}."
        )
    if solution.certified_lower_bound is not None:
        lines.append(
            f"The certificate establishes at least {written(solution.certified_lower_bound)}."
        )
    senders = sorted(load, key=lambda sender: -spent[sender])
    lines += ["", "Load"] if senders else []
    for sender in senders[:_SENDERS]:
        cost = f", which cost {written(spent[sender])}" if priced else ""
        lines.append(f"  {printable(sender)} sends {_bytes(load[sender])}{cost}")
    if others := senders[_SENDERS:]:
        lines.append(
            f"  ... and {len(others):,} more send {_bytes(sum(map(load.__getitem__, others)))}"
        )
    return lines


def _bytes(count: Exact) -> str:
    return f"{written(count)} byte{'' if count == 1 else 's'}"

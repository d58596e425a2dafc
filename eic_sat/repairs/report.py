"""What the user says went wrong, checked and turned into the start of a `Repair`."""

from collections.abc import Iterable, Mapping
from numbers import Integral
from typing import Any

from eic_sat.base.frames import as_mapping
from eic_sat.base.labels import described, known_node, label, label_list
from eic_sat.check.losses import Losses
from eic_sat.errors import InstanceError
from eic_sat.problem.instance import Instance
from eic_sat.problem.messages import Repair
from eic_sat.problem.solution import CENTRALIZED, Solution


def reported(instance: Instance, plan: Solution, failed: Any, lost: Any) -> Repair:
    """A node that failed in an earlier repair keeps the losses that were recorded then."""
    named, earlier = label_list(() if failed is None else failed, "failed"), Losses(plan.repairs)
    newly = [n for n in dict.fromkeys(named) if known_node(n, instance.has) not in earlier.failed]
    lost = as_mapping(lost)
    missed: dict[str | None, set[int]] = {None: set()}
    for key, positions in (lost if isinstance(lost, Mapping) else {None: lost}).items():
        node = None if key is None else known_node(label(key, "lost"), instance.has)
        missed.setdefault(node, set()).update(_positions(plan, positions))
    nowhere = missed.pop(None)
    for node in newly if plan.model != CENTRALIZED else ():
        own = {position for position, (sender, _) in enumerate(plan.messages) if sender == node}
        nowhere |= own if own.isdisjoint(nowhere) else set()
    rest = {
        str(node): tuple(sorted(own - nowhere)) for node, own in missed.items() if own - nowhere
    }
    return Repair(plan.length, tuple(newly), tuple(sorted(nowhere)), rest)


def _positions(plan: Solution, given: Any) -> Iterable[int]:
    listed = isinstance(given, Iterable) and not isinstance(given, str | bytes)
    for position in given if listed else [given] * (given is not None):
        whole = isinstance(position, Integral) and not isinstance(position, bool)
        if not (whole and 0 <= position < plan.length):
            span = f"they run from 0 to {plan.length - 1:,}" if plan.length else "it has none"
            raise InstanceError(
                f"the plan has no message at position {described(position)}; {span}"
            )
        yield int(position)

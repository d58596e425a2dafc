"""Check the cover by neighbourhood cliques that a solution states."""

from collections import Counter
from collections.abc import Iterator

from eic_sat.base.labels import quoted
from eic_sat.code_parts import Cover
from eic_sat.instance import Instance


def cover_problems(instance: Instance, cover: Cover) -> Iterator[str]:
    """`instance` is already split. Each request must be in one clique that its sender can send."""
    held, senders = {node: set(row) for node, row in instance.has.items()}, set(instance.senders)
    asked = set(instance.requests)
    for place, (sender, requests) in enumerate(cover.cliques):
        blocks = {block for _, block in requests}
        if sender not in senders:
            yield f"clique {place} of the cover: {quoted(sender)} is no node that sends"
        elif not asked.issuperset(requests):
            yield f"clique {place} of the cover has a request that the instance has not"
        elif not blocks <= held[sender]:
            yield f"clique {place} of the cover: {quoted(sender)} does not hold all its blocks"
        elif any(blocks - held[node] != {block} for node, block in requests):
            yield f"clique {place} of the cover is none: one message does not serve its requests"
    times = Counter(request for clique in cover.cliques for request in clique.requests)
    if wrong := [request for request in instance.requests if times[request] != 1]:
        node, block = map(quoted, wrong[0])
        yield f"the request of {node} for {block} is in {times[wrong[0]]} cliques, not in 1"

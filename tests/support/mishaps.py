"""Random failures and losses."""

from random import Random


def mishap(instance, plan, seed, chance=0.25):
    """The arguments `failed` and `lost` of a repair."""
    rng, positions = Random(f"mishap {seed}"), range(plan.length)
    failed = rng.sample(instance.nodes, rng.choice([0, 1, 1]))
    lost = {
        node: [p for p in positions if rng.random() < chance] for node in (None, *instance.nodes)
    }
    return {"failed": failed, "lost": lost}


def lacks_after(instance, plan, failed, lost, before=None):
    """By live node, the positions that it did not get."""
    before = before or dict.fromkeys(instance.nodes, frozenset())
    nowhere = set(lost.get(None, ()))
    for node in set(failed).intersection(before):
        own = {p for p, message in enumerate(plan.messages) if message.sender == node}
        nowhere |= set() if own & set(lost.get(None, ())) else own
    return {u: nowhere.union(before[u], lost.get(u, ())) for u in before if u not in failed}

"""Find chains for each sender that hold every request often, and about equally so."""

from eic_sat.algebra.gf2 import bits
from eic_sat.problem.chains import Order
from eic_sat.problem.masks import Problem
from eic_sat.proofs.kinds.sender_chains import SenderChains
from eic_sat.search import tuning
from eic_sat.search.machinery.state import SearchState, Worker
from eic_sat.search.steps import Steps


class SenderOrders:
    """The `orders` are worth a bound each time that they have grown to one of the `counts`."""

    def __init__(self, problem: Problem) -> None:
        self._holders = list(map(bits, problem.holders))
        self._needers = list(map(bits, problem.needers))
        self._uses = [dict.fromkeys(bits(nodes & problem.senders), 0) for nodes in problem.holders]
        self._stores = {sender: bits(problem.has[sender]) for sender in bits(problem.senders)}
        self.orders: dict[int, list[Order]] = {sender: [] for sender in self._stores}
        turns = sum(min(len(blocks), problem.node_count) for blocks in self._stores.values())
        self.counts = [
            count
            for count in tuning.WideBounds.counts
            if count * turns <= tuning.WideBounds.most_turns
        ]
        self._count = 0

    def grow(self, count: int) -> Steps[None]:
        uses, holders = self._uses, self._holders
        while self._count < count:
            least = [min(times.values()) for times in uses]
            for sender, blocks in self._stores.items():
                weights = {
                    block: tuning.WideBounds.lead ** (uses[block][sender] - least[block])
                    for block in blocks
                }
                order, taken = _heavy_order(weights, holders, self._needers)
                self.orders[sender].append(order)
                for block in taken:
                    uses[block][sender] += 1
                yield (
                    1e-6 * sum(len(holders[block]) + 2 for block in blocks) + 3e-8 * len(order) ** 2
                )
            self._count += 1


def _heavy_order(
    weights: dict[int, float], holders: list[list[int]], needers: list[list[int]]
) -> tuple[Order, list[int]]:
    """Always give the turn to the node that takes most, for the open blocks that it holds."""
    needs: dict[int, list[int]] = {}
    for block in weights:
        needs.setdefault(needers[block][0], []).append(block)
    worth = {node: sum([weights[block] for block in blocks]) for node, blocks in needs.items()}
    has: dict[int, list[int]] = {node: [] for node in needs}
    for block, weight in weights.items():
        for node in filter(worth.__contains__, holders[block]):
            has[node].append(block)
            worth[node] -= tuning.WideBounds.closing * weight
    order, taken = [], list[int]()
    while worth:
        del worth[node := max(worth, key=worth.__getitem__)]
        if gained := [block for block in needs[node] if block in weights]:
            order.append(node)
            taken += gained
            for block in gained + [block for block in has[node] if block in weights]:
                weight = weights.pop(block)
                if needers[block][0] in worth:
                    worth[needers[block][0]] -= weight
                for other in filter(worth.__contains__, holders[block]):
                    worth[other] += tuning.WideBounds.closing * weight
    return order, taken


def bound(state: SearchState, worker: Worker) -> Steps[None]:
    found = SenderOrders(state.problem)
    for count in found.counts:
        yield from found.grow(count)
        state.post(SenderChains({sender: list(own) for sender, own in found.orders.items()}))

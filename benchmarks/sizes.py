"""Blocks of unequal size: the bytes and the peak load, beside their baselines and bounds.

Each figure is a share of the bytes that a plain transfer sends. A peak is multiplied by the number
of nodes, so that an evenly shared plain transfer has 1 there too.
"""

import argparse
import random
from collections import Counter, defaultdict
from itertools import combinations

from ortools.linear_solver import pywraplp

from common import checked, header, row
from eic_sat import Instance
from eic_sat.families import lossy_broadcast, replica_layout

LAYOUTS = [(8, 2_000), (12, 2_000), (30, 2_000), (8, 20_000), (12, 20_000), (30, 20_000)]
LOSSY = 20, 500, 0.3  # nodes, blocks and loss
MEDIAN_BYTES = 1_000_000


def with_sizes(has, needs, rng):
    """Lognormal sizes with σ = 1."""
    blocks = Instance(has, needs).blocks
    sizes = {block: round(MEDIAN_BYTES * rng.lognormvariate(0, 1)) for block in blocks}
    return Instance(has, needs, sizes=sizes)


def replicas(nodes, blocks, seed):
    layout = replica_layout(nodes, blocks, 3, seed)
    return with_sizes(layout.has, layout.needs, random.Random(seed))


def lossy(nodes, blocks, loss, seed):
    broadcast = lossy_broadcast(nodes, blocks, loss, seed)
    return with_sizes(broadcast.has, broadcast.needs, random.Random(seed))


def holders_of(instance):
    holders = defaultdict(set)
    for node, blocks in instance.has.items():
        for block in blocks:
            holders[block].add(node)
    return holders


def balanced(instance, messages):
    """The loads when the longest message goes first, from the least loaded node that can."""
    holders, loads = holders_of(instance), Counter()
    lengths = {blocks: max(map(instance.sizes.get, blocks)) for blocks in messages}
    for blocks in sorted(lengths, key=lengths.get, reverse=True):
        able = sorted(set.intersection(*(holders[block] for block in blocks)))
        loads[min(able, key=loads.__getitem__)] += lengths[blocks]
    return loads


def clique_lp(instance, peak, seconds):
    """The least bytes of any code made of cliques, with blocks cut freely; None when it is late.

    A variable is the bytes of one kind of request that a sender XORs for a set of receivers.
    """
    holders, unit = holders_of(instance), sum(instance.sizes.values()) / len(instance.sizes)
    demand = Counter()
    for node, block in instance.requests:
        demand[node, frozenset(holders[block])] += instance.sizes[block] / unit
    offers = defaultdict(lambda: defaultdict(list))
    for node, held in demand:
        for sender in held:
            for count in range(len(held)):
                for peers in combinations(held - {sender}, count):
                    offers[sender, frozenset((node, *peers))][node].append((node, held))
    lp = pywraplp.Solver.CreateSolver("GLOP")
    lp.SetTimeLimit(round(1000 * seconds))
    served, sent = defaultdict(list), defaultdict(list)
    for (sender, receivers), lanes in offers.items():
        if len(lanes) == len(receivers):
            sent[sender].append(lp.NumVar(0, lp.infinity(), ""))
            for kinds in lanes.values():
                shares = [lp.NumVar(0, lp.infinity(), "") for _ in kinds]
                lp.Add(lp.Sum(shares) <= sent[sender][-1])
                for kind, share in zip(kinds, shares, strict=True):
                    served[kind].append(share)
    for kind, total in demand.items():
        lp.Add(lp.Sum(served[kind]) >= total)
    loads, most = [lp.Sum(own) for own in sent.values()], lp.NumVar(0, lp.infinity(), "")
    for load in loads if peak else [lp.Sum(loads)]:
        lp.Add(load <= most)
    lp.Minimize(most)
    return most.solution_value() * unit if lp.Solve() == lp.OPTIMAL else None


def measure(name, instance, lp_seconds):
    needed = sorted({block for _, block in instance.requests})
    plain = balanced(instance, [(block,) for block in needed])
    padded = balanced(instance, [m.blocks for m in checked(instance, "decentralized").messages])
    for objective, total in (("bytes", sum), ("peak", max)):
        whole = plain.total() / (len(instance.nodes) if objective == "peak" else 1)
        plan = checked(instance, "decentralized", minimize=objective)
        least = clique_lp(instance, objective == "peak", lp_seconds) if lp_seconds else None
        values = total(plain.values()), total(padded.values()), least, plan.value, plan.lower_bound
        row(
            name,
            objective,
            *("-" if value is None else f"{value / whole:.4f}" for value in values),
            "-" if least is None else f"{plan.value / least - 1:+.2%}",
            f"{plan.length / len(instance.requests):.2f}",
            f"{plan.seconds:.1f}",
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1000, help="tuning used 0 to 99")
    parser.add_argument("--only", default="", help="run the rows whose name holds this text")
    parser.add_argument("--lp-seconds", type=float, default=120, help="for each clique LP")
    options = parser.parse_args()
    titles = "plain", "padded", "clique LP", "plan", "bound", "over the LP", "messages a request"
    header("instance", "objective", *titles, "seconds")
    for nodes, blocks in LAYOUTS:
        if options.only in (name := f"3 copies, {nodes} × {blocks:,}"):
            measure(name, replicas(nodes, blocks, options.seed), options.lp_seconds)
    if options.only in (name := "lossy, {} × {:,}, loss {}".format(*LOSSY)):
        measure(name, lossy(*LOSSY, options.seed), 0)  # a block has too many holders for the LP


if __name__ == "__main__":
    main()

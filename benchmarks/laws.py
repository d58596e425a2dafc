"""Relations that hold for every optimum, tried on what the default search finds.

Each law yields pairs of a result and what that must not exceed. The tests run the small cases.
"""

import argparse
from fractions import Fraction
from functools import cache
from itertools import pairwise
from random import Random

import eic_sat
import literature as lit
from common import MODELS, header, row
from eic_sat import families
from eic_sat.search.methods import METHODS


def known(family, *arguments):
    return lambda seed: lit.made(family, arguments, Random(seed))[0]


def seeded(family, *arguments):
    return lambda seed: family(*arguments, seed)


SMALL = {
    "device-caching 5, 2, 2": known(lit.device_caching, 5, 2, 2),
    "coded-caching 5, 2, 3": known(lit.coded_caching, 5, 2, 3),
    "cycle 7": lambda seed: families.cycle(7),
    "excess-shuffle 5, 2, 1": known(lit.excess_shuffle, 5, 2, 1),
    "lexicographic-product 3, 1, 5, 2": known(lit.lexicographic_product, 3, 1, 5, 2),
    "lossy-broadcast 5, 12, 0.3": seeded(families.lossy_broadcast, 5, 12, 0.3),
    "random-digraph 12, 0.5": seeded(families.random_digraph, 12, 0.5),
}
LARGE = {
    "device-caching 6, 2, 3": known(lit.device_caching, 6, 2, 3),
    "excess-shuffle 9, 3, 2": known(lit.excess_shuffle, 9, 3, 2),
    "strong-product 7, 3, 11, 4": known(lit.strong_product, 7, 3, 11, 4),
    "odd-intersections 12, 3, 0": known(lit.odd_intersections, 12, 3, 0),
    "hidden-cliques 30, 10, 0.1": known(lit.hidden_cliques, 30, 10, 0.1),
    "intervals 500, 12": known(lit.intervals, 500, 12),
    "planted-rank 100, 10, 0.1": known(lit.planted_rank, 100, 10, 0.1),
    "mixed-demands 12, 100, 0.3, 0.5": seeded(families.mixed_demands, 12, 100, 0.3, 0.5),
    "replica-layout 10, 300, 3": seeded(families.replica_layout, 10, 300, 3),
    "random-digraph 80, 0.3": seeded(families.random_digraph, 80, 0.3),
}


class Enough(Exception):
    """A run has reached what its law asks for."""


class Trial:
    """The laws on one instance. A run that sets a mark has `seconds`, and so has one that must
    reach it, unless that is given more `patience`."""

    def __init__(self, instance, seed, seconds, patience=None):
        self.instance, self.seed, self.seconds, self.patience = instance, seed, seconds, patience
        self.models = list(MODELS.values())[: 1 if instance.numbered.unsendable() else 3]
        self.default = cache(lambda model: eic_sat.solve(instance, model, time_limit=seconds))
        self.model = self.models[seed % len(self.models)]  # for the laws that are slow to try

    def against(self, mark, instance, model, **options):
        """What the search reaches, beside the mark. It stops as soon as it is there."""

        def heard(solution):
            if (solution.value or solution.length) <= mark:
                raise Enough(solution)

        limit = self.patience or self.seconds
        try:
            found = eic_sat.solve(instance, model, time_limit=limit, on_improve=heard, **options)
        except Enough as enough:
            (found,) = enough.args
        assert eic_sat.verify(instance, found).valid
        return found.value or found.length, mark

    def own_methods(self):
        for model in self.models:
            methods = (m for m in METHODS if model in METHODS[m] and m not in ("exact", "search"))
            limit = self.seconds / 8
            found = (
                eic_sat.solve(self.instance, model, method=m, time_limit=limit) for m in methods
            )
            quick = (own.length for own in found if own.seconds <= self.seconds / 10)
            yield self.against(min(quick, default=len(self.instance.blocks)), self.instance, model)

    def order_of_models(self):
        for looser, stricter in pairwise(self.models):
            yield self.against(self.default(stricter).length, self.instance, looser)

    def splits(self):
        parts = 6000 // len(self.instance.requests) + 2
        mark = parts * self.default(self.model).length
        yield self.against(mark, self.instance, self.model, split=parts)

    def more_side_information(self):
        has, needs = (list(side.values()) for side in (self.instance.has, self.instance.needs))
        richer = eic_sat.Instance(*lit.with_strays(Random(self.seed), has, needs, 0, 0.01)[:2])
        yield self.against(self.default(self.model).length, richer, self.model)

    def shared_messages(self):
        """The peak is no worse than with each message, or in T each task, shared out evenly."""
        for model in self.models[1:][self.seed % 2 :][:1]:
            groups, size = {}, 720_720
            for position, (sender, blocks) in enumerate(self.default(model).messages):
                groups.setdefault(sender if model == "task" else position, []).append(blocks)
            load = dict.fromkeys(self.instance.senders, 0)
            for messages in groups.values():
                used = set().union(*messages)
                able = [node for node in load if used.issubset(self.instance.has[node])]
                for node in able:
                    load[node] += len(messages) * -(-size // len(able))
            yield self.against(max(load.values()), self.instance, model, minimize="peak")


LAWS = "own_methods", "order_of_models", "splits", "more_side_information", "shared_messages"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seed", type=int, default=1000, help="tuning used 0 to 99")
    options = parser.parse_args()
    header("instance", *(law.replace("_", " ") for law in LAWS))
    for seed, (name, make) in enumerate(LARGE.items(), options.seed):
        trial, cells = Trial(make(seed), seed, options.seconds), []
        for law in LAWS:
            worst = max((Fraction(*pair) for pair in getattr(trial, law)()), default=1)
            cells.append("holds" if worst <= 1 else f"{float(worst - 1):+.1%}")
        row(name, *cells)


if __name__ == "__main__":
    main()

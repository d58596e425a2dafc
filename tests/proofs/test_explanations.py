"""Each explanation is read back as a reader would, and its numbers are checked on the instance."""

import io
import json
import pickle
import pkgutil
import re
from collections import Counter
from fractions import Fraction
from math import ceil

import networkx as nx
import pytest

import eic_sat
from coded_oracle import span, values
from eic_sat import Instance, families
from eic_sat.problem.argument import Argument
from eic_sat.problem.masks import Problem
from eic_sat.proofs import kinds
from eic_sat.proofs.certificate import read as read_certificate
from eic_sat.proofs.checking import certified_argument
from eic_sat.proofs.scope import Scope
from eic_sat.proofs.witness import Witness, explained
from eic_sat.search.machinery.scheduler import loaded
from eic_sat.search.machinery.state import SearchState, Worker
from eic_sat.search.steps import finish, limited
from running import FROZEN, INSTANCES, run
from samples import MODELS

C, D, T = MODELS
NUMBER = r"-?\d[\d,]*(?:/\d+)?"


def numbers(pattern, text):
    found = re.search(pattern.replace("N", f"({NUMBER})"), text).groups()
    return [Fraction(number.replace(",", "")) for number in found]


def claimed(text):
    return numbers(r"is at least N\.\Z", text)[0]


def by(strategy, instance, model):
    """The explanation of what one strategy proves."""
    state = SearchState(Problem.of(instance), model)
    finish(limited(loaded(strategy)(state, Worker()), 0.3))
    scope = Scope.of(instance, model, state.problem)
    return Argument(lambda _: explained(state.bound.witness, scope)).text()


def frozen(kind):
    """The instance and the explanation of the frozen certificate that starts with this kind."""
    for path in sorted(FROZEN.rglob("*cert*.json")):
        content = json.loads(path.read_text())
        if isinstance(content, dict) and content.get("witness", {}).get("kind") == kind:
            for other in sorted(path.parent.glob("*.json")):
                try:
                    instance = eic_sat.load(other)
                except eic_sat.InstanceError:
                    continue
                if content["instance"] == eic_sat.proofs.certificate.fingerprint(instance):
                    wanted = eic_sat.Solution(content["model"], ())
                    lines = certified_argument(instance, read_certificate(path), wanted)
                    text = Argument(lambda _, lines=lines: lines).text()
                    assert claimed(text) == Fraction(content["lower_bound"])
                    return instance.split(content.get("split", 1)), text
    raise AssertionError(f"no frozen certificate is of the kind {kind}")


def turns(text):
    return [
        (u, own.split(", "))
        for u, own in re.findall(r"(?m)^ *\d+\. (.+?) needs (.+?)[.:](?: .*)?$", text)
    ]


def chain(has, needs, text, known=()):
    """Its length, after checking that it is one."""
    known, length = set(known), 0
    for node, blocks in turns(text):
        assert set(blocks) <= set(needs[node]) and known.isdisjoint(blocks)
        known.update(blocks, has[node])
        length += len(blocks)
    return length


def counted(has, needs, text):
    total, seen = 0, []
    for p, q, own, count, cost, product in re.findall(
        rf"p = (\d+) and q = (\d+) for (.*): (\d+) × ({NUMBER}) = ({NUMBER})", text
    ):
        for block in own.split(", "):
            assert [sum(block in row for row in side.values()) for side in (needs, has)] == [
                int(p),
                int(q),
            ]
        seen += own.split(", ")
        assert (
            Fraction(product)
            == int(count) * Fraction(cost)
            == len(own.split(", ")) * Fraction(int(p), int(p) + int(q) - 1)
        )
        total += Fraction(product)
    assert len(set(seen)) == len(seen) and numbers("add up to N", text) == [total]
    return total


def cuts(text):
    for own in re.split(r"(?m)^  Cut \d+, ", text)[1:]:
        silent = re.search(r"silences (.*?)\. ", own)[1]
        weight, least = numbers("(?s)weight N,.*?at least N", own)
        yield weight, [] if silent == "no node" else silent.split(", "), least, own


def weighed(instance, text):
    listed = list(cuts(text))
    total = sum(weight * least for weight, _, least, _ in listed)
    senders = [s for s in instance.senders if instance.has[s]]
    load = max(sum(w for w, silent, *_ in listed if sender not in silent) for sender in senders)
    assert numbers(
        r"add up to N, and count each sender with a weight of at most N. The quotient is N", text
    ) == [total, load, total / load]
    return total / load


def dimensions(instance, text, silent=()):
    value, width = values(instance, 2)
    known, total = [value[b] for node in silent for b in instance.has[node]], 0
    stated = re.findall(r"(\d+) new dimensions?\.\n", text)
    for (node, blocks), new in zip(turns(text), stated, strict=False):
        known += map(value.get, instance.has[node])
        before = len(span(known, width, 2))
        known += map(value.get, blocks)
        assert tuple(blocks) == instance.needs[node]
        assert len(span(known, width, 2)) == before * 2 ** int(new)
        total += int(new)
    return total


def test_every_kind_has_its_own_words():
    for module in pkgutil.iter_modules(kinds.__path__):
        own = vars(pkgutil.resolve_name(f"{kinds.__name__}.{module.name}")).values()
        found = [c for c in own if isinstance(c, type) and issubclass(c, Witness) and c.kind]
        assert found and all(kind.explain is not Witness.explain for kind in found)


@pytest.mark.parametrize(
    "instance", [families.random_digraph(30, 0.06, 1), families.coded_caching(4, 2, 3)]
)
def test_a_chain(instance):
    solution = eic_sat.solve(instance, C, exact=True)
    text = solution.explain()
    assert chain(instance.has, instance.needs, text) == claimed(text) == solution.length


def test_the_counting_bound():
    instance = eic_sat.load(INSTANCES / "data-exchange.json")
    text = by("quick:bound", instance, D)
    assert ceil(counted(instance.has, instance.needs, text)) == claimed(text) == 4


def test_the_counting_bound_on_merged_nodes():
    instance = families.replica_layout(6, 60, 2, 1)
    crowd = {u: row[:2] for u, row in instance.has.items()}
    instance = Instance(instance.has | {f"{u}x": row for u, row in crowd.items()}, instance.needs)
    text = by("merged_counting:bound", instance, D)
    assert text.startswith("Merge")
    has, needs = dict(instance.has), dict(instance.needs)
    for group in re.findall(r"(?m)^  ([^=\n]*)\.$", text.partition("When the nodes")[0]):
        held, wanted = (
            {b for u in group.split(", ") for b in side.pop(u)} for side in (has, needs)
        )
        has[group], needs[group] = held, wanted - held
    shapes = Counter(
        tuple(sum(b in row for row in side.values()) for side in (needs, has))
        for b in instance.blocks
    )
    stated = {
        (int(p), int(q)): int(n)
        for p, q, n in re.findall(r"p = (\d+) and q = (\d+) .*: (\d+) ×", text)
    }
    assert stated == {shape: count for shape, count in shapes.items() if shape[0]}
    assert ceil(sum(Fraction(n * p, p + q - 1) for (p, q), n in stated.items())) == claimed(text)


def test_cut_sets():
    instance = families.lossy_broadcast(4, 14, 0.5, 2)
    text = by("cut_sets:bound", instance, D)
    for _, silent, least, own in cuts(text):
        assert (
            chain(instance.has, instance.needs, own, [b for u in silent for b in instance.has[u]])
            == least
        )
    assert ceil(weighed(instance, text)) == claimed(text)


def test_the_chain_and_the_cut_sets_over_subspaces():
    instance, text = frozen("span-chain")
    assert dimensions(instance, text) == claimed(text)
    instance, text = frozen("span-cut-sets")
    assert all(dimensions(instance, own, silent) == least for _, silent, least, own in cuts(text))
    assert ceil(weighed(instance, text)) == claimed(text)


def test_a_plain_problem_in_a_basis():
    instance, text = frozen("in-a-basis")
    has = {
        u: {t for b in row for t in instance.coded.get(b, [b])} for u, row in instance.has.items()
    }
    assert re.search(r"basis (.*?), and give", text)[1].split(", ") == ["a", "b", "c"]
    assert ceil(counted(has, instance.needs, text)) == claimed(text)


@pytest.mark.parametrize(("graph", "model"), [(nx.cycle_graph(5), C), (nx.cycle_graph(5), D)])
def test_shannons_proof_as_entropies(graph, model):
    instance, rate = Instance.from_graph(graph), eic_sat.rate(graph, model)
    text, blocks = rate.explain(), set(instance.blocks)
    sent = {"Y": blocks} if model == C else {f"Y({u})": set(row) for u, row in instance.has.items()}
    images = [dict(re.findall(r"(\S+) → (\S+?)[,.](?= |$)", line)) for line in text.splitlines()]

    def closed(known):
        grown = known | {name for name, store in sent.items() if store <= known}
        grown |= {b for u, b in instance.requests if known >= {*sent, *instance.has[u]}}
        return frozenset(known) if grown == known else closed(grown)

    def classes(line):
        for names in re.findall(r"H\(((?:[^()]|\(\w+\))*)\)|(?<= )0(?=\.)", line):
            orbit = [closed(set(names.split(", ")) - {""})]
            for own in orbit:
                orbit += {frozenset(m.get(v, v) for v in own) for m in images} - set(orbit)
            yield frozenset(orbit)

    left = Counter()
    for name in sent:
        left[next(classes(f"H({name})"))] += 1
    for weight, line, short in re.findall(
        rf"With weight ({NUMBER}): (.*)\n(?: *That is, (.*))?", text
    ):
        a, b, union, common = (
            set(own.split(", ")) - {""}
            for own in re.findall(r"H\(((?:[^()]|\(\w+\))*)\)|(?<= )0(?=\.)", line)
        )
        assert union == a | b and common <= a & b and Fraction(weight) > 0
        assert not short or list(classes(short)) == list(classes(line))
        for own, sign in zip(classes(line), (-1, -1, 1, 1), strict=True):
            left[own] += sign * Fraction(weight)
    total = 0
    for weight, name, sign, value in re.findall(rf"({NUMBER}) × (.*), where .* ([≤≥]) (\d+)", text):
        own = next(classes(name))
        assert left.pop(own) == Fraction(weight)
        member = min(own, key=sorted)
        exact = closed(set(member & blocks)) == member
        assert int(value) == (len(member & blocks) if sign == "≥" or exact else len(blocks))
        assert (sign == "≥") == (Fraction(weight) > 0)
        total += Fraction(weight) * int(value)
    assert not any(weight for own, weight in left.items() if own != {frozenset()})
    assert total == claimed(text) == rate.lower and "Shannon" in rate.proof


def test_a_tight_chain():
    instance = families.cycle(5)
    text = eic_sat.solve(instance, C).explain()
    first, second = text.split("The code would serve")
    has = {u: set(row) for u, row in instance.has.items()}
    for node, own in re.findall(r"(\S+) cannot use (.*)\.", first):
        has[node] -= set(own.split(", "))
    assert chain(instance.has, instance.needs, first) == 2
    assert chain(has, instance.needs, second) == claimed(text) == 3


def test_peeling_and_parts_add_up():
    instance, text = frozen("peeling")
    first, rest = text.split("None of its nodes")
    inner = re.findall(r"(?m)^  So the length is at least (\d+)", rest)
    assert chain(instance.has, instance.needs, first) + int(inner[-1]) == claimed(text)
    _, text = frozen("parts")
    assert sum(map(int, re.findall(r"(?m)^    So the length is at least (\d+)", text))) == claimed(
        text
    )


def test_a_contraction():
    _, text = frozen("contraction")
    made, inner = numbers(r"(?s)steps make N:.*\n  So the length is at least N", text)
    assert made + inner == claimed(text) and (
        made == text.count("Contract ") or "more steps" in text
    )


def test_implied_requests_and_reversal():
    instance, text = frozen("implied-requests")
    added = re.search(r"for each of (.*)\.", text)[1].split(", ")
    has, needs = dict(instance.has), dict(instance.needs)
    for block in added:
        stores = [instance.has[s] for s in instance.senders if block in instance.has[s]]
        has[f"senders of {block}"], needs[f"senders of {block}"] = (
            set().union(*stores) - {block},
            [block],
        )
    refuted = "no linear" in text and numbers("of length N or less", text)[0] + 1
    assert (refuted or chain(has, needs, text)) == claimed(text)
    _, text = frozen("reversal")
    assert "Reverse every arc" in text and numbers("of length N or less", text)[0] + 1 == claimed(
        text
    )


def test_each_senders_chains():
    instance = families.replica_layout(4, 24, 2, 1)
    text, uses = by("sender_chains:bound", instance, T), Counter()
    (count,) = numbers("has N chain", text)
    for sender, own in re.findall(r"A chain of (.*):\n((?:    .*\n)*)", text):
        assert chain(instance.has, instance.needs, own) and all(
            set(blocks) <= set(instance.has[sender]) for _, blocks in turns(own)
        )
        uses.update((sender, u, b) for u, blocks in turns(own) for b in blocks)
    stated = [(int(n), int(k)) for n, k in re.findall(r"(\d+) requests? in (\d+) chain", text)]
    seen = sum(
        min(uses[s, u, b] for s in instance.nodes if b in instance.has[s])
        for u, b in instance.requests
    )
    total = sum(n * k for n, k in stated)
    assert sum(n for n, _ in stated) == len(instance.requests)
    assert seen == total or (seen < total and "more chains" in text)
    assert numbers("that makes N / N = N", text) == [total, count, total / count]
    assert ceil(total / count) == claimed(text)


def test_prices():
    instance, text = frozen("group-prices")
    prices = {(u, b): int(price) for u, b, price in re.findall(r"(\S+) needs (\S+): (\d+)\.", text)}
    worth, total, quotient = numbers(
        "(?s)at most N for each message.*add up to N, which takes N", text
    )
    assert prices.keys() <= set(instance.requests) and max(prices.values()) <= worth
    assert total == sum(prices.values()) == quotient * worth and ceil(quotient) == claimed(text)


@pytest.mark.parametrize("objective", ["bytes", "peak"])
def test_cuts_in_bytes(objective):
    graph, sizes = families.clique(3), {0: 60, 1: 60, 2: 120}
    instance = Instance(graph.has, graph.needs, sizes=sizes, costs={0: 2})
    solution = eic_sat.solve(instance, minimize=objective)
    text, shares, total = solution.explain(), Counter(), 0
    for weight, silent, least, own in cuts(text):
        lacked = [b for b in instance.blocks if all(b not in instance.has[u] for u in silent)]
        named = [b for _, blocks in turns(own) for b in blocks]
        assert set(named) <= set(lacked)
        assert least == (
            sum(sizes[int(b)] for b in named) or Fraction(sum(sizes[int(b)] for b in lacked), 2)
        )
        shares.update({u: weight / instance.cost_of(u) for u in instance.nodes if u not in silent})
        total += weight * least
    share = (sum if objective == "peak" else max)(shares.values())
    assert numbers(r"(?s)add up to N bytes.* N\. The quotient is N", text) == [
        total,
        share,
        total / share,
    ]
    assert total / share <= claimed(text) == solution.lower_bound < total / share + 2


@pytest.mark.parametrize(
    "kind", ["centralized", "decentralized", "elimination", "assignment", "coded"]
)
def test_a_refutation_says_what_was_refuted(kind):
    _, text = frozen(f"{kind}-refutation")
    assert numbers("of length N or less", text)[0] + 1 == claimed(text) and "obstruction" in text


def test_a_long_one_is_summed_up():
    text = eic_sat.solve(nx.path_graph(400, nx.DiGraph), C).explain()
    assert "and 360 more turns; a certificate has the whole" in text and claimed(text) == 400


def test_a_file_needs_its_certificate_and_a_pickle_does_not(tmp_path):
    graph, proof = nx.cycle_graph(6), tmp_path / "proof.json"
    solution = eic_sat.solve(graph, C, certificate=proof)
    stored = eic_sat.load_solution(io.StringIO(json.dumps(solution.to_dict())))
    assert "certificate" in stored.explain() and "at least" not in stored.explain()
    assert eic_sat.verify(graph, stored, proof).explain() == solution.explain()
    assert pickle.loads(pickle.dumps(eic_sat.solve(graph, C))).explain() == solution.explain()


def test_the_commands_explain(tmp_path):
    pentagon, plan, proof = (
        INSTANCES / "pentagon.json",
        tmp_path / "plan.json",
        tmp_path / "proof.json",
    )
    solved = run("solve", pentagon, "--explain", "-o", plan, "--certificate", proof)
    checked = run("verify", pentagon, plan, "--explain", "--certificate", proof)
    assert (
        claimed(solved.stdout.strip())
        == claimed(checked.stdout.strip())
        == json.loads(plan.read_text())["length"]
    )
    data = json.loads(run("rate", pentagon, "--model", C, "--explain", "--format", "json").stdout)
    assert claimed(data["explanation"]) == Fraction(5, 2)

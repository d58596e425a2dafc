"""A sweep over classes of demands agrees with solving every demand."""

import io
import json
from collections import Counter
from fractions import Fraction
from itertools import combinations, product
from math import comb
from random import Random

import pytest

import eic_sat
from eic_sat import InstanceError, Placement
from eic_sat.study.sweeps import classes, symmetries
from eic_sat.study.sweeps.plot import known_rates
from running import FROZEN, run
from samples import MODELS

C, D, T = MODELS
FILES = {"A": ["A1", "A2"], "B": ["B1", "B2"]}
HALVES = Placement({"u": ["A1", "B1"], "v": ["A2", "B2"]}, FILES)
ARRAY = "* 1 * 2\n1 * * 3\n* 4 2 *\n4 * 3 *\n"


def shuffled(placement, seed):
    rng = Random(seed)
    blocks = placement.caches.blocks
    name = dict(
        zip(blocks, rng.sample([f"b{n}" for n in range(len(blocks))], len(blocks)), strict=True)
    )

    def mixed(side):
        rows = [
            (key, [name[b] for b in rng.sample(list(own), len(own))]) for key, own in side.items()
        ]
        return dict(rng.sample(rows, len(rows)))

    coded = {name[block]: terms for block, terms in mixed(placement.coded).items()}
    return Placement(mixed(placement.has), mixed(placement.files), coded=coded)


def ring(nodes, files):
    """Node k caches the packets k and k + 1 of each file."""
    library = {f"f{f}": [f"f{f}p{p}" for p in range(nodes)] for f in range(files)}
    has = [
        [own[(k + step) % nodes] for own in library.values() for step in (0, 1)]
        for k in range(nodes)
    ]
    return Placement(has, library)


def scattered(seed):
    rng = Random(seed)
    files = {file: [f"{file}{part}" for part in (1, 2)] for file in "ABC"}
    blocks = [block for own in files.values() for block in own]
    coded = {f"s{n}": rng.sample(blocks, 2) for n in range(seed % 2 * 3)}
    has = [rng.sample([*blocks, *coded], 3) for _ in range(3)]
    return Placement(has, files, coded=coded, listeners=["n1"] * (seed % 3 == 2))


SMALL = [
    *map(scattered, range(4)),
    shuffled(ring(4, 2), 1),
    shuffled(eic_sat.generate("small-caches", nodes=3, placement=True), 2),
    shuffled(eic_sat.load_placement(io.StringIO(ARRAY), files=2), 3),
]


def optimum(placement, demand, model):
    try:
        return eic_sat.solve(placement.instance(demand), model, exact=True, jobs=1).length
    except eic_sat.InfeasibleError:
        return None


@pytest.mark.parametrize(("number", "placement"), list(enumerate(SMALL)))
def test_it_agrees_with_solving_every_demand(number, placement):
    model = (C, C, D, D, T, C, D)[number]
    demands = product(placement.files, repeat=len(placement.nodes))
    lengths = [optimum(placement, demand, model) for demand in demands]
    found, counted = eic_sat.sweep(placement, model, jobs=1), Counter()
    for row in found.rows:
        counted[row["length"]] += row["count"]
    assert counted == Counter(lengths) and not found.sampled
    if None in lengths:
        assert (found.worst, found.average) == (None, None) and "cannot serve" in found.summary()
    else:
        assert found.worst == (Fraction(max(lengths), placement.blocks_a_file),) * 2
        assert (
            found.average == (Fraction(sum(lengths), len(lengths) * placement.blocks_a_file),) * 2
        )


@pytest.mark.parametrize(
    ("placement", "count"),
    [
        (
            shuffled(
                eic_sat.generate("coded-caching", nodes=8, copies=2, files=8, placement=True), 1
            ),
            22,
        ),
        (shuffled(eic_sat.generate("small-caches", nodes=6, placement=True), 1), 11),
        (shuffled(ring(6, 2), 1), 8),  # the bracelets of six beads, up to swapping the two colours
        (Placement([["A1"], ["B1", "B2"], []], FILES), 8),
    ],
)
def test_the_classes_are_as_few_as_the_symmetries_allow(placement, count):
    found, sampled = classes.classes_of(placement, 5000, 0)
    assert (len(found), sampled) == (count, False)
    assert sum(found.values()) == len(placement.files) ** len(placement.nodes)


def test_a_symmetry_is_checked_on_the_coefficients_too():
    has = {"u": ["P"], "v": ["Q"]}
    for factor, count in (1, 2), (2, 4):
        coded = {"P": {"A1": 1, "B1": 1}, "Q": {"A2": 1, "B2": factor}}
        assert len(classes.classes_of(Placement(has, FILES, coded=coded), 99, 0)[0]) == count


def test_without_work_for_symmetries_every_demand_is_its_own_class(monkeypatch):
    monkeypatch.setattr(symmetries, "MOST_WORK", 0)
    assert list(classes.classes_of(ring(4, 2), 99, 0)[0].values()) == [1] * 16


def test_the_standard_placement_has_the_published_rates():
    placement = shuffled(
        eic_sat.generate("coded-caching", nodes=5, copies=2, files=4, placement=True), 4
    )
    sent = [comb(5, 3) - comb(5 - len(set(d)), 3) for d in product(range(4), repeat=5)]
    rates = Fraction(max(sent), 10), Fraction(sum(sent), 10 * len(sent))
    found = eic_sat.sweep(placement, jobs=1)
    assert (found.worst, found.average) == ((rates[0],) * 2, (rates[1],) * 2)
    assert known_rates(5, 4)[2] == (placement.memory, *rates)
    assert "every lower bound holds for all codes" in found.summary()
    assert [len(axes.lines) for axes in found.plot().axes] == [4, 4]
    assert "distinct files" in found._repr_html_() and "caches" in placement._repr_html_()


def test_a_bound_that_was_rounded_up_is_said_to_hold_only_at_this_split():
    placement = eic_sat.generate("coded-caching", nodes=3, copies=2, files=3, placement=True)
    found = eic_sat.sweep(placement, D, jobs=1)
    assert found.worst == (Fraction(2, 3),) * 2
    assert "only for linear codes over GF(2) at this split" in found.summary()


@pytest.mark.parametrize("listed", [2, classes.MOST_LISTED])
def test_a_sample_is_never_given_as_the_truth(listed, monkeypatch):
    monkeypatch.setattr(classes, "MOST_LISTED", listed)
    found = eic_sat.sweep(ring(6, 2), max_rows=9 if listed == 2 else 7, jobs=1)
    assert found.sampled and found.worst[1] is None and found.average == (None, None)
    assert "sample mean" in found.to_latex() and "worst rate" not in found.to_latex()
    assert "An estimate" in found.summary() and found.to_dict()["average"] == [None, None]


def test_the_command_resumes_and_draws(tmp_path):
    placement = FROZEN / "placement.json"
    assert eic_sat.load_placement(placement) == HALVES
    given = "sweep", placement, "--csv", tmp_path / "rows.csv", "--format", "json"
    first = json.loads(run(*given, "--plot", tmp_path / "rates.svg").stdout)
    assert (first["memory"], first["worst"], first["average"]) == ("1", ["1/2"] * 2, ["1/2"] * 2)
    table = (tmp_path / "rows.csv").read_text()
    assert json.loads(run(*given).stdout) == first and (tmp_path / "rows.csv").read_text() == table
    assert "memory" in (tmp_path / "rates.svg").read_text()
    solved = run("solve", placement, "--demand", "A,B", "--model", C, "--format", "json")
    assert json.loads(solved.stdout)["length"] == 1
    assert "--demand" in run("show", placement).stderr


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Placement([["A1"]], {"A": ["A1"], "B": ["B1", "B2"]}), "equally many"),
        (lambda: Placement([["A1"]], ["A1"]), "expected a mapping"),
        (lambda: HALVES.instance(["A"]), "names 1 file, but the placement has 2 nodes"),
        (lambda: HALVES.instance({"u": "A"}), "gives node 'v' no file"),
        (lambda: HALVES.instance(["A", "C"]), "no file 'C'"),
        (lambda: eic_sat.sweep(io.StringIO("(1|2),(2|1)")), "no placement"),
        (lambda: eic_sat.generate("cycle", n=5, placement=True), "has no placement"),
    ],
)
def test_bad_input_is_named(make, cause):
    with pytest.raises(InstanceError, match=cause):
        make()


def test_a_demand_for_a_whole_file_gets_a_remark():
    for first, second in ("P_1", "P_2"), ("P1", "P2"):
        (remark,) = eic_sat.load(io.StringIO(f"node,has,needs\nu,{first},P\nv,{second},P")).warnings
        assert first in remark and "placement" in remark


def as_array(text):
    return eic_sat.load(io.StringIO(text), input_format="pda")


def test_an_array_may_name_its_senders():
    named = "* 1^{(3)} * 2^{(1)}\n1^{(3)} * * 3^{(2)}\n* 4^{(4)} 2^{(1)} *\n4^{(4)} * 3^{(2)} *\n"
    assert as_array(named) == as_array(ARRAY) and not as_array(named).warnings
    (remark,) = as_array(named.replace("(4)", "(3)")).warnings
    assert "user 3 sends the 4 at row 3, column 2" in remark


def test_an_array_that_is_not_valid_names_its_cells():
    (remark,) = as_array(ARRAY.replace("4", "1")).warnings
    assert "1 stands at row 1, column 2 and at row 3, column 2" in remark
    (remark,) = as_array("* 1 2\n2 * 1\n3 3 *").warnings
    assert "row 1, column 2 and at row 2, column 3, but row 1, column 3 is no *" in remark


@pytest.mark.parametrize(("model", "size"), [(C, 4), (T, 8)])
def test_the_best_one_shot_delivery_for_a_pattern_reads_back(model, size):
    stars = "\n".join(
        " ".join("*" if k in own else "-" for k in range(4)) for own in combinations(range(4), 2)
    )
    done = run(
        "cover", "-", "--input-format", "pda", "--model", model, "--format", "array", stdin=stars
    )
    assert f"# {size} messages for 6 packets, proved least" in done.stdout
    assert as_array(done.stdout) == as_array(stars) and not as_array(done.stdout).warnings
    for fractional in False, True:
        solution = eic_sat.cover(as_array(stars), model, fractional=fractional)
        assert solution.model == model and eic_sat.verify(as_array(stars), solution.to_dict()).valid

"""What a notebook shows."""

import re
from html.parser import HTMLParser

import networkx as nx
import pytest

import eic_sat
from eic_sat import Instance
from eic_sat.runs.progress import SearchStanding

NASTY = '<img src=x onerror="alert(1)">&'


class Page(HTMLParser):
    def __init__(self, shown):
        super().__init__()
        self.tags, self.text, self.size = set(), "", len(shown._repr_html_())
        self.feed(shown._repr_html_())

    def handle_starttag(self, tag, _):
        self.tags.add(tag)

    def handle_data(self, data):
        self.text += f"|{data}"


def test_names_are_shown_as_text():
    has, needs = {NASTY: ["A"], "w": [NASTY]}, {NASTY: [NASTY], "w": ["A"]}
    instance = Instance(has, needs, name=NASTY, warnings=[NASTY])

    def broken(instance, model):
        raise ValueError(NASTY)

    broken.__name__ = NASTY
    studies = (
        eic_sat.compare([instance] * n, ["uncoded", broken], models="centralized") for n in (1, 2)
    )
    for shown in instance, eic_sat.solve(instance), eic_sat.rate(instance), *studies:
        page = Page(shown)
        assert NASTY in page.text and "img" not in page.tags and "table" in page.tags


def test_a_solution_shows_its_verdict_and_its_messages():
    sized = Instance([["B"], ["A"]], [["A"], ["B"]], sizes={"A": 6000, "B": 4000})
    assert "Length 1:| optimal, by a chain." in Page(eic_sat.solve(sized, "centralized")).text
    assert (
        "|0|the server|A ⊕ B|6,000"
        in Page(eic_sat.solve(sized, "centralized", minimize="peak")).text
    )
    assert "GF(3)" in Page(eic_sat.solve(sized, field=3)).text
    assert (
        "at least 0" in Page(eic_sat.Solution("centralized", (eic_sat.Message(None, ("A",)),))).text
    )


def test_large_things_are_shown_briefly():
    instance = eic_sat.generate("lossy-broadcast", nodes=40, blocks=200, p=0.3)
    for shown in instance, eic_sat.solve(instance, method="random-linear"):
        page = Page(shown)
        assert page.size < 15_000 and re.search(r"and [0-9,]+ more", page.text)


def test_a_figure_shows_without_pyplot():
    assert eic_sat.draw(nx.cycle_graph(5))._repr_png_().startswith(b"\x89PNG")


@pytest.mark.parametrize(("limit", "share"), [(10, 0.25), (float("inf"), 0.5), (0, 0.5)])
def test_the_bar_follows_the_time_or_else_the_proof(limit, share):
    standing = SearchStanding(limit)
    standing.found = eic_sat.Solution("task", (), progress=eic_sat.Progress(7, 0.5, 200))
    assert standing.read(2.5) == (
        "0:02 length 0, at least 0; 7 is 50.0% refuted, about 3 min left ...",
        share,
    )


def test_a_kernel_gets_a_bar_and_runs_a_method_from_a_cell(tmp_path):
    from jupyter_client.manager import run_kernel

    def counted(version):
        return f"""
def slow(instance, model):
    import time; time.sleep(0.4); open({str(tmp_path / "calls")!r}, "a").write(helper())
    return [{{"blocks": [b]}} for b in instance.blocks]  # {version}
"""

    compare = (
        "import eic_sat; print(eic_sat.compare([eic_sat.generate('cycle', n=5)], [slow], "
        f"models='centralized', csv={str(tmp_path / 'study.csv')!r}, progress=True))"
    )
    first = ["def helper(): return 'a'", counted(1), compare]
    shown = []
    for cells in first, [*first, counted(2), compare, "def helper(): return 'b'", compare]:
        with run_kernel() as client:
            for cell in cells:
                hook = lambda message: shown.append(str(message["content"]))  # noqa: E731
                assert (
                    client.execute_interactive(cell, output_hook=hook, timeout=120)["content"][
                        "status"
                    ]
                    == "ok"
                )
    assert (tmp_path / "calls").read_text() == "aab"
    assert any("<progress" in text for text in shown) and not any("stderr" in t for t in shown)

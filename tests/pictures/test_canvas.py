import sys
from xml.etree import ElementTree

import matplotlib
import pytest

from eic_sat import InstanceError
from eic_sat.pictures.canvas import new_figure, plain, save


def figure_with(*labels):
    figure = new_figure(3, 2)
    axes = figure.subplots()
    for label in labels:
        axes.plot([0, 1], label=plain(label))
    axes.legend()
    return figure


@pytest.mark.parametrize(
    ("name", "start"), [("a.svg", b"<?xml"), ("a.PNG", b"\x89PNG"), ("a.pdf", b"%PDF")]
)
def test_the_extension_picks_a_reproducible_format(tmp_path, name, start):
    settings, versions = matplotlib.rcParams.copy(), set()
    for _ in range(2):
        save(figure_with("x"), tmp_path / name)
        versions.add((tmp_path / name).read_bytes())
    (data,) = versions
    assert data.startswith(start)
    assert b"Date" not in data and b"dc:date" not in data
    assert matplotlib.rcParams.copy() == settings


def test_another_extension_is_refused(tmp_path):
    with pytest.raises(InstanceError, match=r"\.svg, \.png or \.pdf"):
        save(figure_with("x"), tmp_path / "a.gif")
    assert list(tmp_path.iterdir()) == []


def test_labels_stay_text(tmp_path):
    labels = ["_hidden", "$x^$", r"\$\frac$", "--><script>", "a\0\x1b\n"]
    figure = figure_with(*labels)
    save(figure, tmp_path / "a.svg")
    assert len(figure.axes[0].get_legend().get_texts()) == len(labels)
    assert not any(
        "script" in element.tag for element in ElementTree.parse(tmp_path / "a.svg").iter()
    )


def test_letters_that_the_font_lacks_are_spelled_out():
    assert plain("Größe 数") == "Größe \\u6570"


def test_without_matplotlib_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    with pytest.raises(InstanceError, match=r'pip install "\.\[plot\]"'):
        new_figure(1, 1)

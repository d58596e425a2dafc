import dataclasses
import json
import random
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.patches import FancyArrowPatch

from eic_sat import Instance, InstanceError
from eic_sat.pictures.canvas import save
from eic_sat.pictures.drawing import draw
from eic_sat.pictures.ring import Ring, seating
from exchanges import TRIANGLE, TRIANGLE_HALVES, TRIANGLE_TASKS, planned
from running import run


def texts(figure):
    return [text.get_text() for text in figure.axes[0].texts]


def cycle(count, name=str):
    """Each node has the block that the next one needs, and sends it uncoded."""
    names = [name(index) for index in range(count)]
    has = {node: [names[(index + 1) % count]] for index, node in enumerate(names)}
    instance = Instance(has, {node: [node] for node in names})
    return instance, planned(instance, has.items(), "task")


def test_the_graph_has_an_arrow_for_side_information_and_dashes_for_a_shared_block():
    instance = Instance(
        has={"u": ["A"], "w": ["B"], "x": []}, needs={"u": ["B"], "w": ["A"], "x": ["A"]}
    )
    page = draw(instance).axes[0]
    arrows = [patch for patch in page.patches if isinstance(patch, FancyArrowPatch)]
    assert len(arrows) == 3  # u↔w, u→x, and the key
    assert [line.get_linestyle() for line in page.lines] == ["--"] * 2  # w-x, and the key


@pytest.mark.parametrize("stated", [True, False])
def test_a_plan_says_who_sends_what_for_whom(stated):
    solution = planned(TRIANGLE, TRIANGLE_TASKS)
    if not stated:
        solution = dataclasses.replace(solution, decoding=None)
    graph = texts(draw(TRIANGLE, solution))
    assert {"a sends 1 message", "B ⊕ C", "for b, c"} <= set(graph)
    assert [graph.count(node) - 1 for node in "abc"] == [2, 1, 0]  # tags, less the node's own card
    assert "1 message for 2 requests of b, c" in texts(draw(TRIANGLE, solution, "matrix"))


def test_split_and_centralized_plans():
    halves = texts(draw(TRIANGLE, planned(TRIANGLE, TRIANGLE_HALVES, split=2)))
    assert "B#1 ⊕ C#1" in halves
    assert any("rate 3/2" in text for text in halves)
    central = planned(TRIANGLE, [(None, "ABC")], "centralized")
    assert "server sends 1 message" in texts(draw(TRIANGLE, central))
    assert "server" in texts(draw(TRIANGLE, central, "matrix"))


@pytest.mark.parametrize(("count", "sign"), [(25, "from"), (31, "Sends"), (2000, "Serves")])
def test_the_view_suits_the_size(count, sign):
    figure = draw(*cycle(count))
    assert sign in texts(figure)
    assert max(figure.get_size_inches()) < 22


def test_pooled_cells_lose_no_request():
    figure = draw(cycle(2000)[0])
    assert [image.get_array().sum() for axes in figure.axes for image in axes.images] == [2000] * 2


@pytest.mark.parametrize(("count", "view"), [(6, "graph"), (6, "matrix"), (66, "matrix")])
def test_awkward_labels_give_a_valid_picture_and_stay_on_the_page(tmp_path, count, view):
    awkward = ["$x^$", "</svg>&", "--\0\n", "数据" * 40, "W" * 4000, "\\frac{"]
    figure = draw(*cycle(count, lambda index: f"{awkward[index % 6]}{index}"), view)
    save(figure, tmp_path / "a.svg")
    assert ElementTree.parse(tmp_path / "a.svg").getroot().tag.endswith("svg")
    for text in figure.axes[0].texts:
        assert all(figure.bbox.contains(*corner) for corner in text.get_window_extent().corners())


@pytest.mark.parametrize(
    "instance",
    [
        Instance([], []),
        Instance([[1]], [[]]),
        Instance([[]], [[1]]),
        Instance([[]] * 70, [[]] * 70),
    ],
)
def test_nearly_empty_instances(tmp_path, instance):
    save(draw(instance), tmp_path / "a.png")
    assert (tmp_path / "a.png").stat().st_size > 1000


def test_cards_keep_apart_and_curves_miss_them():
    generator = random.Random(0)
    for count in (2, 3, 7, 16, 25):
        sizes = np.array([(generator.uniform(0.8, 2), 0.6) for _ in range(count)])
        ring = Ring(sizes.tolist(), range(count))
        for i, j in combinations(range(count), 2):
            assert (abs(ring.centres[i] - ring.centres[j]) > (sizes[i] + sizes[j]) / 2).any()
            assert (abs(ring.curve(i, j)[:, None] - ring.centres) > sizes / 2).any(axis=2).all()


def test_a_shuffled_cycle_is_seated_in_order():
    links = [(index, (index + 3) % 7) for index in range(7)]
    seats = seating(7, links)
    assert {(seats[first] - seats[second]) % 7 for first, second in links} in ({1}, {6})


def test_a_graph_too_large_to_read_is_refused():
    with pytest.raises(InstanceError, match="--view matrix"):
        draw(cycle(61)[0], view="graph")


def test_the_command_draws_only_a_valid_solution(tmp_path):
    plan, picture = tmp_path / "plan.json", tmp_path / "plan.png"
    data = planned(TRIANGLE, TRIANGLE_TASKS).to_dict()
    arguments = "draw", "-", "--solution", plan, "-o", picture
    plan.write_text(json.dumps({"model": "task", "messages": data["messages"][:1]}))
    result = run(*arguments, stdin=json.dumps(TRIANGLE.to_dict()))
    assert (result.returncode, picture.exists()) == (2, False)
    assert "not valid for this instance" in result.stderr
    plan.write_text(json.dumps(data))
    assert run(*arguments, stdin=json.dumps(TRIANGLE.to_dict())).returncode == 0
    assert picture.read_bytes().startswith(b"\x89PNG")

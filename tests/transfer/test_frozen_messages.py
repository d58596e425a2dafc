"""Message files of version 1 must decode in every later release. Never regenerate them."""

import shutil

import pytest

from eic_sat.formats.loading import load_solution
from eic_sat.transfer.decoder import decode
from eic_sat.transfer.encoder import encode
from exchanges import TRIANGLE, contents
from running import FROZEN

CASES = ["whole", "halves", "server"]
BLOCKS = FROZEN / "messages" / "blocks"


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("node", TRIANGLE.nodes)
def test_frozen_messages_still_decode(tmp_path, case, node):
    folder = FROZEN / "messages" / case
    for block in TRIANGLE.has[node]:
        shutil.copy(BLOCKS / block, tmp_path)
    report = decode(load_solution(folder / "solution.json"), node, tmp_path, folder, tmp_path)
    assert report.problems == []
    assert contents(tmp_path) == contents(BLOCKS)


@pytest.mark.parametrize("case", CASES)
def test_encode_still_writes_the_same_bytes(tmp_path, case):
    folder = FROZEN / "messages" / case
    solution = load_solution(folder / "solution.json")
    for sender in {message.sender for message in solution.messages}:
        encode(solution, sender, BLOCKS, tmp_path)
    assert contents(tmp_path) == {path.name: path.read_bytes() for path in folder.glob("*.eic")}

import json
import shutil

import pytest

from eic_sat import InstanceError
from eic_sat.transfer.decoder import decode
from eic_sat.transfer.encoder import encode
from exchanges import TRIANGLE, TRIANGLE_TASKS, Exchange, contents, planned
from running import run


@pytest.fixture
def exchange(tmp_path):
    return Exchange(tmp_path, TRIANGLE, planned(TRIANGLE, TRIANGLE_TASKS))


def run_decode(exchange, node, *options):
    folders = "--blocks", exchange.home(node), "--messages", exchange.air
    plan = exchange.plan_file()
    return run("decode", plan, "--node", node, *folders, "--out", exchange.out(node), *options)


def test_a_missing_message_gives_exit_1_and_its_name(exchange):
    folders = "--blocks", exchange.home("a"), "--out", exchange.air
    sent = run("encode", exchange.plan_file(), "--node", "a", *folders, "--format", "json")
    assert json.loads(sent.stdout)["plain_bytes"] == 100
    result = run_decode(exchange, "a", "--format", "json")
    assert (result.returncode, json.loads(result.stdout)["lost"]) == (1, ["A"])
    assert "message-1.eic: message 1 from 'b' is missing" in result.stderr


def test_a_different_file_is_overwritten_only_with_force(exchange):
    exchange.send_all().out("a").mkdir(parents=True)
    (exchange.out("a") / "A").write_bytes(b"mine")
    result = run_decode(exchange, "a")
    assert (result.returncode, contents(exchange.out("a"))) == (2, {"A": b"mine"})
    assert "--force" in result.stderr
    assert run_decode(exchange, "a", "--force").returncode == 0
    assert contents(exchange.out("a")) == exchange.wanted("a")


def test_usage_mistakes_are_named(exchange, tmp_path):
    plan, home, air = exchange.solution, exchange.home("a"), exchange.air
    central = planned(TRIANGLE, [(None, "ABC")], "centralized")
    for call, cause in [
        (lambda: encode(plan, None, home, air), "name one with --node"),
        (lambda: encode(central, "a", home, air), "leave out --node"),
        (lambda: encode(plan, "a", tmp_path / "typo", air), "no such folder"),
        (lambda: encode(plan, "a", home, home / "B"), "not a folder"),
        (lambda: decode(plan, "a", home, tmp_path / "typo", tmp_path), "no such folder"),
    ]:
        with pytest.raises(InstanceError, match=cause):
            call()
    assert "never names node 'q'" in exchange.send("q").warnings[0]
    assert exchange.send("c").warnings == []


@pytest.mark.skipif(shutil.which("sh") is None, reason="needs a POSIX shell")
def test_only_messages_with_the_runs_tag_are_used(exchange):
    for node in exchange.instance.nodes:
        encode(exchange.solution, node, exchange.home(node), exchange.air, tag="monday")
    for options, cause in ((), "give that with --tag"), (("--tag", "tuesday"), "the tag 'tuesday'"):
        result = run_decode(exchange, "a", *options)
        assert result.returncode == 1 and cause in result.stderr
        assert not (exchange.out("a") / "A").exists()
    assert run_decode(exchange, "a", "--tag", "monday").returncode == 0
    assert contents(exchange.out("a")) == exchange.wanted("a")
    assert run_decode(exchange, "a", "--tag", "").returncode == 2

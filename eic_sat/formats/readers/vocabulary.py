"""The words that people use for keys, headers and yes-or-no values."""

import difflib
from collections.abc import Iterable
from functools import lru_cache

from eic_sat.base.labels import described
from eic_sat.errors import InstanceError
from eic_sat.formats.readers.text import MISSING, NOTHING, folded, plain

_SPELLINGS = {
    "node": "node nodes name id nodename nodeid receiver client user worker server host machine",
    "block": "block blocks blockname blockid message file shard chunk packet",
    "has": "has have holds stores hasblocks sideinformation sideinfo",
    "needs": "needs need wants want requests demands needsblocks",
    "state": "state status relation role",
    "sends": "sends cansend",
}
_ROLES = {word: role for role, words in _SPELLINGS.items() for word in words.split()}
_STATES = {"h": "has", "held": "has", "n": "needs", "needed": "needs", "wanted": "needs"}
_TRUTH = dict.fromkeys(("true", "yes", "y", "1"), True) | dict.fromkeys(
    ("false", "no", "n", "0"), False
)


def role(word: str) -> str | None:
    """What a key or header stands for: node, block, has, needs, state, sends, or nothing."""
    return _ROLES.get(word) or (_ROLES.get(folded(word)) if len(word) < 40 else None)


@lru_cache(maxsize=256)
def state(cell: str) -> str | None:
    """The state that a cell names: has, needs, "" for neither, or None when it is another word."""
    word = cell.lower()
    if word in NOTHING or word in MISSING or word in ("lacks", "0"):
        return ""
    meaning = _STATES.get(word) or role(word)
    return meaning if meaning in ("has", "needs") else None


def truth(value: object, place: str) -> bool:
    if isinstance(value, int | float) and value in (0, 1):
        return bool(value)
    if isinstance(value, str) and (word := plain(value.strip().lower())) in _TRUTH:
        return _TRUTH[word]
    raise InstanceError(f"{place}: expected true or false, found {described(value)}")


def resembled(word: str, known: Iterable[str]) -> str | None:
    """The known word of which `word` may be a slip."""
    matches = difflib.get_close_matches(folded(word[:40]), list(known), 1, 0.66)
    return matches[0] if matches else None

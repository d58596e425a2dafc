"""`--sums`: labels such as `A1 ⊕ B1`, which the readers of text would cut up or refuse.

Their signs are hidden as letters while the text is read, and put back afterwards.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from eic_sat.errors import InstanceError
from eic_sat.formats.readers.twins import loose, meant
from eic_sat.problem.coded import as_sum
from eic_sat.problem.instance import Instance, revised

_MARK = "ǂ"  # a letter that no label is expected to have
_SIGN = re.compile(
    r"(?<=[\w)\]}'])(?<!\d[eE])(?: *+(?:\+|⊕|\\oplus(?![a-zA-Z])|\^(?![(\[{])) *+(?:\d++ ?[*·] ?)?"
    r"|(?<=\d) ?[*·] ?(?=\w++ *+[+⊕]))(?=[\w\\])"
)


class SpelledSums:
    def __init__(self) -> None:
        self._signs: dict[str, int] = {}

    def hidden(self, text: str) -> str:
        if _MARK in text:
            raise InstanceError(f"with --sums, a label cannot have the letter {_MARK}; use JSON")
        signs = self._signs
        return _SIGN.sub(lambda f: f"{_MARK}{signs.setdefault(f[0], len(signs))}{_MARK}", text)

    def shown(self, text: str) -> str:
        signs = list(self._signs)
        return re.sub(rf"{_MARK}(\d++){_MARK}", lambda f: signs[int(f[1])], text) if signs else text

    @contextmanager
    def shown_in_errors(self) -> Iterator[None]:
        try:
            yield
        except InstanceError as error:
            raise type(error)(self.shown(str(error))) from None

    def defined(self, instance: Instance) -> Instance:
        """With its labels as they were typed, and a definition for each that is a sum.

        In text, a term is the block of the same name in any notation.
        """
        name = self.shown
        blocks, in_text = list(map(name, instance.blocks)), bool(self._signs)
        spelled = {loose(meant(block)): block for block in blocks} if in_text else {}
        known, coded = set(blocks), dict[str, dict[str, int]]()
        for block in blocks:
            for term, factor in as_sum(meant(block) if in_text else block, known).items():
                own = term if term in known else spelled.get(loose(term), term)
                coded.setdefault(block, {})[own] = factor
        has, needs = (
            {name(node): list(map(name, row)) for node, row in side.items()}
            for side in (instance.has, instance.needs)
        )
        listeners = map(name, instance.listeners)
        found = revised(
            instance,
            has=has,
            needs=needs,
            listeners=listeners,
            blocks=blocks,
            coded=coded | instance.coded,
        )
        found.sizes = {name(block): size for block, size in instance.sizes.items()}
        return found

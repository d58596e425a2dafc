"""The formulas for coded blocks: one for C, and one for D and T. See encodings/coded.md."""

from collections.abc import Iterable, Sequence

from eic_sat.algebra.spaces import Combinations, Subspace
from eic_sat.errors import require
from eic_sat.problem.chains import Order
from eic_sat.problem.code import SERVER, Code, row_from
from eic_sat.problem.spans import Shares, Spans, Way
from eic_sat.proofs.formulas.cnf import FALSE, TRUE, Formula, holds, require_room
from eic_sat.proofs.formulas.columns import Vector, echelon, echelon_size
from eic_sat.proofs.formulas.fields import formula_over, growth


def chain_basis(spans: Spans, order: Order) -> tuple[list[int], list[int]]:
    """A basis of all that is held or needed, and the positions in it that the chain pins.

    It takes in each node's blocks and then its needs, which are pinned. Wherever a needed vector
    can stand for a held one it does, which keeps the formula of a nearly plain instance sparse.
    """
    span, basis, pins = spans.span(), list[int](), list[int]()
    needs = [vector for node in spans.needed for vector in spans.needs(node)]
    for node in order:
        wider = span.extended(spans.has(node))
        basis += filter(span.add, [*filter(wider.__contains__, needs), *spans.has(node)])
        gained = list(filter(span.add, spans.needs(node)))
        pins += range(len(basis), len(basis) + len(gained))
        basis += gained
    basis += filter(span.add, [*needs, *(v for node in spans.held for v in spans.has(node))])
    return basis, pins


class CodedCentralized:
    """Satisfiable exactly when a centralized code of at most `length` messages exists.

    The chain of the `order` must be no longer than that.
    """

    def __init__(
        self, spans: Spans, length: int, order: Order, most_clauses: int | None = None
    ) -> None:
        self.spans, self.length, vectors = spans, length, spans.vectors
        self.basis, pins = chain_basis(spans, order)
        require(len(pins) <= length, "every pin has a row")
        rewritten = Combinations(spans.span(), list(enumerate(self.basis))).of
        wanted: dict[int, list[int]] = {}
        for node, block in spans.requests(independent=True):
            wanted.setdefault(node, []).append(rewritten(spans.vector[block]) or 0)
        known = {u: spans.span(rewritten(vector) or 0 for vector in spans.has(u)) for u in wanted}
        width = len(self.basis)
        steps = sum((width - len(known[u])) * (len(wanted[u]) + len(known[u])) for u in wanted)
        size = 6 * length * steps + echelon_size(length - len(pins), width - len(pins), length)
        require_room(size * growth(vectors.size), most_clauses)
        self.formula = formula = formula_over(vectors.size)
        rows = {place: row for row, place in enumerate(pins)}
        self.columns = [
            [TRUE if row == rows[place] else FALSE for row in range(length)]
            if place in rows
            else [formula.element() for _ in range(length)]
            for place in range(width)
        ]
        free = [column for place, column in enumerate(self.columns) if place not in rows]
        entries = [[column[row] for column in free] for row in range(length)]
        echelon(formula, entries[len(pins) :], entries[: len(pins)])
        for node, own in wanted.items():
            self._decode(known[node], own)

    def _decode(self, known: Subspace, wanted: Sequence[int]) -> None:
        """Each need is some combination of the rows, up to what the node knows."""
        formula, vectors = self.formula, self.spans.vectors
        seen = {p: column[:] for p, column in enumerate(self.columns) if p not in known.rows}
        for lead in sorted(known.rows):
            for place, factor in vectors.terms(known.project(vectors.unit(lead))):
                minus = formula.constant(vectors.field.minus[factor])
                pairs = zip(seen[place], self.columns[lead], strict=True)
                seen[place] = [formula.less_product(total, x, minus) for total, x in pairs]
        for rest in map(known.project, wanted):
            weights = [formula.element() for _ in range(self.length)]
            for place, column in seen.items():
                formula.dot(weights, column, formula.constant(vectors.entry(rest, place)))

    def code(self, model: Sequence[int]) -> Code:
        spans, span = self.spans, self.spans.span()
        rows = (self.formula.values(model, row) for row in zip(*self.columns, strict=True))
        sent = (spans.vectors.combination(zip(self.basis, row, strict=True)) for row in rows)
        return [spans.row(SERVER, vector) for vector in sent if span.add(vector)]


class CodedShares:
    """Satisfiable exactly when the nodes have a code of at most `length` messages.

    With `one_sender`, that code is task-based.
    """

    def __init__(
        self, spans: Spans, length: int, one_sender: bool, most_clauses: int | None = None
    ) -> None:
        self.shares = shares = Shares(spans, spans.senders, one_sender)
        requests, factor = spans.requests(independent=not one_sender), growth(spans.vectors.size)
        size = 3 * len(requests) * sum(len(own) * (len(own) + 1) for own in shares.places.values())
        require_room(factor * (size + shares.width * length), most_clauses)
        ways = [shares.ways(*request) for request in requests]
        zeros = sum(zero.bit_count() for own in ways for way in own for zero in way.zeros)
        require_room(factor * (size + 4 * zeros), most_clauses)
        self.formula = formula = formula_over(spans.vectors.size)
        self.rows = {sender: _echelon(formula, len(own)) for sender, own in shares.places.items()}
        for own in ways:
            chosen = [TRUE] if len(own) == 1 else [formula.new() for _ in own]
            formula.add(*chosen)
            for way, literal in zip(own, chosen, strict=True):
                self._send(self._shares(way, literal))
        used = [row[place] for rows in self.rows.values() for place, row in enumerate(rows)]
        for excess in formula.count(used, length + 1)[length:]:
            formula.add(-excess)

    def _shares(self, way: Way, chosen: int) -> dict[int, int]:
        """By place, the entry of the shares. All of them may be zero unless it is `chosen`."""
        formula, vectors, entries = self.formula, self.shares.spans.vectors, dict[int, int]()
        for vector, weight in (way.start, chosen), *((z, formula.element()) for z in way.zeros):
            for place, factor in vectors.terms(vector):
                if place not in entries and factor == 1:
                    entries[place] = weight
                else:
                    minus = formula.constant(vectors.field.minus[factor])
                    entries[place] = formula.less_product(entries.get(place, FALSE), weight, minus)
        return entries

    def _send(self, entries: dict[int, int]) -> None:
        """In an echelon basis, a vector's own entries are its coefficients."""
        for sender, places in self.shares.places.items():
            share, rows = [entries.get(place, FALSE) for place in places], self.rows[sender]
            for place, entry in enumerate(share if set(share) != {FALSE} else ()):
                column = [row[place] for row in rows[: place + 1]]
                self.formula.dot(share[: place + 1], column, entry)

    def code(self, model: Sequence[int]) -> Code:
        def sent(sender: int) -> Iterable[bytes]:
            used = (row for place, row in enumerate(self.rows[sender]) if holds(model, row[place]))
            return (self.formula.values(model, row) for row in used)

        store = self.shares.spans.store
        return [row_from(s, zip(store(s), row, strict=True)) for s in self.rows for row in sent(s)]


def _echelon(formula: Formula, size: int) -> list[Vector]:
    """A square matrix in reduced echelon form. Each leading 1 is on the diagonal."""
    used, rows = [formula.new() for _ in range(size)], []
    for place in range(size):
        rows.append(row := [*[FALSE] * place, used[place]])
        for later in used[place + 1 :]:
            row.append(entry := formula.element())
            formula.add(-entry, used[place])
            formula.add(-entry, -later)
    return rows

"""The lost node of an erasure code, whose parities are coded blocks."""

from collections.abc import Sequence
from itertools import accumulate

from eic_sat.algebra.gf2 import bits, transpose
from eic_sat.families.recipe import Recipe
from eic_sat.problem.instance import Instance

_MODULI = {2: 0b111, 3: 0b1011, 4: 0b10011, 5: 0b100101, 6: 0b1000011, 7: 0b10000011, 8: 0x11D}


def evenodd(q: int) -> Instance:
    """The code of Blaum, Brady, Bruck and Menon on q data disks, of which the first is lost.

    Each disk has q - 1 blocks. One more holds the parities of the rows, and another those of the
    diagonals.
    """
    recipe = Recipe("evenodd", q=q)
    recipe.require_whole("q", 3, 61)
    if any(q % divisor == 0 for divisor in range(2, q)):
        raise recipe.error(f"q must be a prime, not {q}")
    rows = range(q - 1)

    def diagonal(number: int) -> int:
        cells = (((number - disk) % q, disk) for disk in range(q))
        return sum(1 << disk * (q - 1) + row for row, disk in cells if row in rows)

    across = [sum(1 << disk * (q - 1) + row for disk in range(q)) for row in rows]
    return _rebuilding(recipe, q, [across, [diagonal(row) ^ diagonal(q - 1) for row in rows]])


def reed_solomon(n: int, k: int, q: int) -> Instance:
    """A systematic Reed-Solomon code over GF(q) with k data nodes of n, of which the first is lost.

    q is a power of 2, and each bit of a node's symbol is a block, so a repair may send single bits.
    Node i stores the value of the polynomial at the generator's power i.
    """
    recipe = Recipe("reed-solomon", n=n, k=k, q=q)
    if not isinstance(q, int) or q not in [2**degree for degree in _MODULI]:
        raise recipe.error(f"q must be a power of 2 from 4 to 256, not {q}")
    recipe.require_whole("n", 2, q - 1)
    recipe.require_whole("k", 1, n - 1)
    degree = q.bit_length() - 1
    doubled = accumulate(
        range(q - 2), lambda x, _: x << 1 ^ _MODULI[degree] * (2 * x >= q), initial=1
    )
    powers = list(doubled)
    logarithm = {power: exponent for exponent, power in enumerate(powers)}

    def weight(data: int, node: int) -> int:
        """The logarithm of Lagrange's polynomial for a data node, at another node."""
        others = (powers[other] for other in range(k) if other != data)
        return sum(logarithm[powers[node] ^ x] - logarithm[powers[data] ^ x] for x in others)

    parities = []
    for node in range(k, n):
        weights = (weight(data, node) for data in range(k))
        columns = [powers[(own + bit) % (q - 1)] for own in weights for bit in range(degree)]
        parities.append(transpose(columns, degree))
    return _rebuilding(recipe, k, parities)


def _rebuilding(recipe: Recipe, data: int, parities: Sequence[Sequence[int]]) -> Instance:
    """A parity block comes as the set of the data blocks that it adds up, counted disk by disk."""
    rows = range(1, len(parities[0]) + 1)
    has = {f"d{disk}": [f"d{disk}_{row}" for row in rows] for disk in range(1, data + 1)}
    plain, coded = [block for own in has.values() for block in own], dict[str, list[str]]()
    for disk, sums in enumerate(parities, 1):
        has[f"p{disk}"] = names = [f"p{disk}_{row}" for row in rows]
        coded |= {
            name: [plain[b] for b in bits(own)] for name, own in zip(names, sums, strict=True)
        }
    return recipe.instance(has | {"d1": []}, {"d1": has["d1"]}, [*plain, *coded], coded)

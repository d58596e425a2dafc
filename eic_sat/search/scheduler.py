"""Share one core between strategies."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf

from eic_sat.errors import TooLargeError
from eic_sat.search.board import Board
from eic_sat.steps import Steps


@dataclass
class Strategy:
    """Gets effort in proportion to its `weight`, and less once `patience` passes without a gain.

    One that starts out `charged` waits until the others have caught up.
    """

    steps: Steps[None]
    weight: float | Callable[[], float] = 1.0
    patience: float = inf
    charged: float = 0.0
    fruitless: float = 0.0


def interleave(board: Board, strategies: list[Strategy]) -> Steps[None]:
    """Always step the strategy that has been charged least, until the board is closed."""
    while strategies and not board.closed:
        strategy = min(strategies, key=lambda s: s.charged)
        gap = board.upper - board.lower
        try:
            effort = next(strategy.steps, None)
        except (TooLargeError, ArithmeticError):  # it does not fit, or an LP failed: others go on
            effort = None
        if effort is None:
            strategies.remove(strategy)
            continue
        gained = board.upper - board.lower < gap
        strategy.fruitless = 0.0 if gained else strategy.fruitless + effort
        weight = strategy.weight() if callable(strategy.weight) else strategy.weight
        strategy.charged += effort * (1 + strategy.fruitless / strategy.patience) / weight
        yield effort

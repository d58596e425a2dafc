"""The methods, and what each supports. Every request is checked against this table."""

from typing import NamedTuple

from eic_sat.algebra.fields import SIZES
from eic_sat.problem.rate import RATE
from eic_sat.problem.solution import CENTRALIZED, DECENTRALIZED, MESSAGES, MODELS, OBJECTIVES, TASK

DEFAULT_SECONDS = 10.0
DEFAULT_MAX_SPLIT = 64
FRACTIONAL_COVER = "fractional-cover"  # like the rate, it has a function of its own


class Support(NamedTuple):
    models: tuple[str, ...] = MODELS
    objectives: tuple[str, ...] = (MESSAGES,)
    fields: tuple[int, ...] = SIZES  # for messages; bytes and peak are over GF(2)
    resumes: bool = False
    long_proofs: tuple[str, ...] = ()  # the models with checkpoints and clusters, for messages
    coded: bool = False  # it takes coded blocks, when it counts messages and keeps no long proof


_SEARCH = Support(
    objectives=OBJECTIVES, resumes=True, long_proofs=(CENTRALIZED, DECENTRALIZED), coded=True
)
SUPPORT = {
    "exact": _SEARCH,
    "search": _SEARCH,
    "cover": Support(),
    "two-approx": Support((DECENTRALIZED,), fields=(2,)),
    "greedy-cover": Support(),
    "caching-delivery": Support(),
    "matching": Support(),
    "random-linear": Support((CENTRALIZED, DECENTRALIZED)),
    "ldg": Support((CENTRALIZED,)),
    "cycle-cover": Support((CENTRALIZED,)),
    "uncoded": Support(objectives=OBJECTIVES, coded=True),
    RATE: Support((CENTRALIZED, DECENTRALIZED)),
    FRACTIONAL_COVER: Support((CENTRALIZED, TASK)),
}
METHODS = {
    name: own.models for name, own in SUPPORT.items() if name not in (RATE, FRACTIONAL_COVER)
} | {"cover": (DECENTRALIZED, TASK)}  # a study runs it only as the paper's Algorithm 2

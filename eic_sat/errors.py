"""The exceptions that reach users."""


class InstanceError(ValueError):
    """Bad input. The message names the place and the cause."""


class InfeasibleError(InstanceError):
    """The instance is well formed, but no code exists in the chosen model."""


class NotApplicableError(InstanceError):
    """The method is not defined for this model or instance."""


class TooLargeError(InstanceError):
    """An input, or something built from it, would pass one of the stated limits."""


class LibraryClashError(InstanceError):
    """A solver cannot be loaded into this process, though a fresh one could load it."""


class DecodeError(InstanceError):
    """Some of the blocks that a node needs cannot be recovered from what it was given.

    Attributes:
        recovered: The blocks that could be, as bytes by label.
        missing: The labels of the others.
    """

    def __init__(self, text: str, recovered: dict[str, bytes], missing: list[str]) -> None:
        super().__init__(text)
        self.recovered, self.missing = recovered, missing

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return DecodeError, (str(self), self.recovered, self.missing)


class InternalError(RuntimeError):
    """A check on the solver's own reasoning failed, so none of this run's bounds can be trusted."""


def require(condition: object, claim: str) -> None:
    """Enforce something that soundness needs. Unlike `assert`, it cannot be switched off."""
    if not condition:
        raise InternalError(f"internal error: it should hold that {claim}")

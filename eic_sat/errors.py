"""The exceptions that reach users."""


class InstanceError(ValueError):
    """Bad input. The message names the place and the cause."""


class InfeasibleError(InstanceError):
    """The instance is well formed, but no code exists in the chosen model."""


class NotApplicableError(InstanceError):
    """The method is not defined for this model or instance."""


class TooLargeError(InstanceError):
    """An input, or something built from it, would pass one of the stated limits."""

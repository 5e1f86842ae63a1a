"""The one error that bad input raises."""


class InputError(ValueError):
    """Input that cannot be used. `faults` has a sentence for each thing wrong with it."""

    def __init__(self, faults: list[str]) -> None:
        super().__init__(faults)
        self.faults = faults

    def __str__(self) -> str:
        return "\n".join(self.faults)

"""How a solve hands regions of a large day to other workers, wherever those are."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple, Protocol

from daybefore._format.plan import Plan
from daybefore._format.problem import Problem

if TYPE_CHECKING:
    from daybefore._solving.job import Job


class Found(NamedTuple):
    """A helper's best plan so far. Regions are numbered from 0, as they were offered."""

    number: int
    plan: Plan
    iterations: int
    is_last: bool


class Helpers(Protocol):
    """Other workers, any of which may be busy or lost. No call waits for one, or fails for it."""

    count: int

    def offer(self, regions: Sequence[tuple[Problem, "Job"]]) -> None:
        """Ask for a plan of each region, within its job's limits."""

    def is_any_untaken(self) -> bool:
        """Whether some region still waits for a helper."""

    def take_back(self) -> list[int]:
        """Withdraw the regions that no helper is at work on or has finished, and name them."""

    def news(self) -> list[Found]:
        """The plans that have come since the last call."""

    def dismiss(self) -> None:
        """End all work that is left."""

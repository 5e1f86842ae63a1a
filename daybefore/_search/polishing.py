"""The last touches to a plan: nothing idle in it, and its times as good as can be."""

from daybefore._search.engine import Engine
from daybefore._search.kernels.records.tasks import Task
from daybefore._search.solution import Solution

_SECOND_IN_COST = 1e-10  # What a second of a day counts for, as a share of the plan's cost.
_HOUR_IN_LATE_STOPS = 0.001  # The risk that is worth an hour less of unpaid waiting.


def polish(engine: Engine, solution: Solution, *, early: bool, caution: float = 1.0) -> None:
    """Make a solution a copy of the best plan, and polish that.

    With `early`, all is first made as early as can be, and only then put off where that is safe.
    `caution` multiplies the price of lateness.
    """
    solution.copy_from(engine.best)
    late_price = float(solution.settings["late_price"]) * caution
    second_price = _SECOND_IN_COST * float(solution.totals["cost"])
    second_price += _HOUR_IN_LATE_STOPS * float(solution.settings["late_price"]) / 3600
    # Looking at the best plan must not change the course of the search.
    with engine.aside(exact_timing=True, late_price=late_price, second_price=second_price + 1e-12):
        missing = int(solution.totals["missing"])
        _unpin_idle(solution)
        if solution.totals["missing"] > missing:
            solution.perform(Task.FILL, True)
            _unpin_idle(solution)
        if early:
            solution.perform(Task.START_EARLY)
            solution.perform(Task.MAKE_VALID)
        solution.perform(Task.SHORTEN_DAYS, min(60, 6000 // len(engine.day.problem.demands)))


def _unpin_idle(solution: Solution) -> None:
    """Lift pins until no vehicle has a stop that moves nothing. One change may bring on another."""
    solution.perform(Task.MAKE_VALID)
    while idle := solution.idle_vehicles():
        for vehicle in idle:
            solution.perform(Task.UNPIN, vehicle)
        solution.perform(Task.MAKE_VALID)

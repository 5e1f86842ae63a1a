"""When a search replays its best plan, which takes far longer than an iteration."""

from collections.abc import Callable
from dataclasses import replace

from daybefore._search.engine import Engine
from daybefore._search.phases import tuning
from daybefore._search.phases.annealing import Annealer
from daybefore._search.phases.punctuality import Punctuality
from daybefore._solving.job import Job

_FIRST_AT, _EVERY = 0.02, 0.08  # Of the budget.
_MOST_OF_THE_TIME = 0.06
_LAST_REPLAYS = 5


class Replays:
    """Times the replays of one search. `annealer_for` makes one at a steady temperature."""

    def __init__(
        self,
        engine: Engine,
        punctuality: Punctuality,
        annealer_for: Callable[[Job, float], Annealer],
    ) -> None:
        self._engine, self.punctuality, self._annealer_for = engine, punctuality, annealer_for
        self._longest_s, self._next_at = 0.0, _FIRST_AT

    def begin(self) -> None:
        """Count from the start of a new budget."""
        self._next_at = _FIRST_AT

    def replay(self, job: Job) -> None:
        """Replay the best plan now, and note how long that takes."""
        began_s = job.elapsed_s()
        self.punctuality.correct()
        self._longest_s = max(self._longest_s, job.elapsed_s() - began_s)

    def replay_if_due(self, annealer: Annealer) -> None:
        """Replay at even steps of a budget, or less often where that would take too much of it."""
        job = annealer.job
        if annealer.spent() >= self._next_at:
            self.replay(job)
            pause = _EVERY
            if job.iteration_limit is None and job.time_limit_s:
                pause = max(pause, self._longest_s / _MOST_OF_THE_TIME / job.time_limit_s)
            self._next_at = annealer.spent() + pause

    def secure_share(self, job: Job, *, stop_when_reached: bool = False) -> None:
        """Replay and cool in turn, so that the last plan meets the share, and by little."""
        engine, began = self._engine, self._engine.iterations()
        engine.adopt(engine.best)
        for left in range(_LAST_REPLAYS, 0, -1):
            self.replay(job)
            rest, reserve_s = job.after(engine.iterations() - began), 2 * self._longest_s
            is_done = stop_when_reached and self.punctuality.is_reached()
            if is_done or rest.remaining_s() <= reserve_s:
                return
            if rest.time_limit_s is not None:
                rest = replace(rest, time_limit_s=rest.time_limit_s - reserve_s)
            self.punctuality.is_strict = True
            annealer = self._annealer_for(rest.share(1 / left), tuning.COLD / 2)
            while annealer.spent() < 1 and annealer.done() < 300 * len(engine.day.problem.demands):
                annealer.step()
        self.replay(job)

"""Spending a job's time or iterations: short steps of the kernels' loop, as the plan cools."""

import math
from collections.abc import Callable, Mapping

import numpy as np

from daybefore._search.engine import Engine
from daybefore._solving.job import Job

_STEP_S = 0.01
_STEP_ITERATIONS = 200


class Annealer:
    """Cools from a hot temperature to a cold one over a span of the job's budget."""

    def __init__(self, engine: Engine, job: Job, *after_step: Callable[[], None]) -> None:
        self.engine, self.job, self._after_step = engine, job, after_step
        self._began_s, self._first_iteration = job.elapsed_s(), engine.iterations()
        self._step = 20.0 if job.iteration_limit is None else _STEP_ITERATIONS
        self._span, self._shares, self._logs = (0.0, 1.0), [0.0], [0.0]

    def done(self) -> int:
        """The iterations made so far."""
        return self.engine.iterations() - self._first_iteration

    def spent(self) -> float:
        """The share of the budget that is gone. With an iteration limit, the clock only stops."""
        remaining_s, limit = self.job.remaining_s(), self.job.iteration_limit
        if remaining_s <= 0 or limit == 0:
            return 1.0
        if limit is not None:
            return min(1.0, self.done() / limit)
        elapsed_s = self.job.elapsed_s() - self._began_s
        return elapsed_s / (elapsed_s + remaining_s)

    def budget(self) -> float:
        """How many iterations the whole budget holds, at the speed seen so far."""
        if self.job.iteration_limit is not None:
            return self.job.iteration_limit
        return self.done() / max(self.spent(), 1e-9)

    def begin_cycle(self, until: float, temperatures: Mapping[float, float], scale: float) -> None:
        """Cool over the budget from now until a share of it is spent.

        `temperatures` are multiples of `scale`, by the share of the cycle at which each is reached.
        """
        self._span, self._shares = (self.spent(), until), list(temperatures)
        self._logs = [math.log(max(1e-300, heat * scale)) for heat in temperatures.values()]

    def progress(self) -> float:
        """How far the cycle has come, from 0 to 1."""
        start, end = self._span
        spent = self.spent()
        return 1.0 if spent >= end else (spent - start) / (end - start)

    def step(self) -> None:
        """Run the loop briefly."""
        count, limit = math.ceil(self._step), self.job.iteration_limit
        if limit is not None:
            count = min(count, limit - self.done(), math.ceil(limit / 50))
        self.engine.configure(
            temperature=math.exp(np.interp(self.progress(), self._shares, self._logs))
        )
        began_s = self.job.elapsed_s()
        self.engine.anneal(count)
        if limit is None:
            self._step *= min(1.3, _STEP_S / max(self.job.elapsed_s() - began_s, 1e-6))
            self._step = min(self._step, 2000)
        for callback in self._after_step:
            callback()

    def cool(self) -> None:
        """Anneal strictly until the cycle is over."""
        while self.progress() < 1:
            self.step()

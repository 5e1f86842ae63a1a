"""One search from start to finish: a first plan, then cycles of fleet reduction and cooling."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from daybefore._format.plan import Plan
from daybefore._format.problem import Problem
from daybefore._reasons import DID_NOT_FIT, explain
from daybefore._search.encoding.day import Day, Promises
from daybefore._search.encoding.decoding import decode
from daybefore._search.encoding.drafts import Draft
from daybefore._search.encoding.outline import Outline, is_dropped
from daybefore._search.engine import Engine
from daybefore._search.kernels.records.day import NONE
from daybefore._search.kernels.records.plan import EARLIEST, PLANNED
from daybefore._search.kernels.records.tasks import Task
from daybefore._search.phases import making_room, tuning
from daybefore._search.phases.annealing import Annealer
from daybefore._search.phases.cycles import Cycles, set_insertion_prices
from daybefore._search.phases.fleets import Fleets
from daybefore._search.phases.punctuality import Punctuality
from daybefore._search.phases.replays import Replays
from daybefore._search.phases.soft_search import SoftSearch
from daybefore._search.pins.pinning import Pinning
from daybefore._search.polishing import polish
from daybefore._search.solution import Solution
from daybefore._solving.job import Job, Progress

_REPORT_EVERY_S = 0.25


class Search:
    """Holds a day's plans in the kernels' form. It has a valid plan from the moment it is made."""

    def __init__(self, problem: Problem, job: Job, promises: Promises | None = None) -> None:
        self._demands, start = len(problem.demands), job.start or Plan(cost=0)
        vehicles, underway = [*start.trucks, *start.freighters], job.underway
        if underway:  # For a vehicle that is out and has loaded nothing, no stop is kept.
            begun = {
                v.id: underway.begun.get(v.id, 0) for v in vehicles if not is_dropped(v, underway)
            }
            underway = replace(underway, begun=begun)
        self.day, self._job = Day(problem, underway, promises), job
        self._names = [vehicle.id for vehicle in vehicles]
        self._pinning = Pinning(self.day, start, job.pins)
        spare_stops = sum(3 * len(vehicle.stops) for vehicle in vehicles)
        self.engine = engine = Engine(self.day, spare_stops, job.seed)
        engine.configure(keep_times=job.pins.promises, idle_price=self._pinning.idle_price)
        self._fleets = Fleets(engine, np.random.default_rng(job.seed % 2**64))
        self._spare, self._empty = engine.new_solution(), engine.new_solution()
        self._punctuality = Punctuality(engine, self._finished) if problem.on_time else None
        self._replays = (
            Replays(engine, self._punctuality, self._annealer) if self._punctuality else None
        )
        self._cycles, self._reported_s = Cycles(engine, self._fleets, self._replays), 0.0

        first, outline = engine.current, Outline(self.day, start, self._pinning.displaced)
        draft = Draft(self.day, outline, self._pinning.vehicles)
        self._pinning.bind_underway(outline, draft)
        self._load(first, draft)
        self._pinning.bind(first)
        self.kept, self._first_fleets = int(first.served().sum()), first.totals["vehicles"].tolist()
        self._fill(first)
        self._mark_hopeless(first)
        engine.adopt(first)
        if problem.roster and vehicles:
            self._pinning.keep_riders(outline)
            engine.configure(change_price=tuning.CHANGE_PRICE * engine.cost_scale())
            first.perform(Task.MAKE_VALID)
            engine.best.copy_from(first)
        self._report()

    def _load(self, solution: Solution, draft: Draft) -> None:
        solution.copy_from(self._empty)
        solution.read(draft.rows)
        solution.perform(Task.MAKE_VALID, True)

    def _fill(self, solution: Solution) -> None:
        solution.perform(Task.FILL, True)
        solution.perform(Task.MAKE_VALID)

    def _mark_hopeless(self, solution: Solution) -> None:
        missing = [self.day.problem.demands[n].id for n in np.flatnonzero(~solution.served())]
        for entry in explain(self.day.problem, missing):
            number = self.day.demand_number[entry.demand]
            self.day.tables["demands"]["hopeless"][number] = entry.reason != DID_NOT_FIT

    def hopeless(self) -> set[str]:
        """The demands that no plan of the day can serve."""
        numbers = np.flatnonzero(self.day.tables["demands"]["hopeless"])
        return {self.day.problem.demands[number].id for number in numbers}

    def _annealer(self, job: Job, temperature: float, *after_step: Callable[[], None]) -> Annealer:
        """An annealer that begins at a steady temperature, as a multiple of a demand's cost."""
        steering = [self._punctuality.steer] if self._punctuality else []
        annealer = Annealer(self.engine, job, self.report_if_due, *steering, *after_step)
        annealer.begin_cycle(1.0, {0: temperature}, self.engine.cost_scale())
        return annealer

    def serve_all(self, job: Job) -> None:
        """Search only for as long as a demand is missing that might be served."""
        SoftSearch(self._annealer(job, tuning.COLD), self.engine.cost_scale()).serve_missing(1.0)

    def fit_in(self, job: Job) -> None:
        """Serve what the starting plan lacks, with no more search than that and `on_time` need."""
        self.serve_all(job.share(0.7))
        self._do_without_new_vehicles(job.share(0.7 if self._punctuality else 1.0))
        if self._replays:
            self._replays.secure_share(job, stop_when_reached=True)

    def _do_without_new_vehicles(self, job: Job) -> None:
        """An insertion takes a new vehicle where a short search would have made room."""
        engine = self.engine
        engine.adopt(engine.best)
        added = int(np.maximum(0, engine.current.totals["vehicles"] - self._first_fleets).sum())
        if added and self.kept:
            most, limit = added * making_room.ITERATIONS_PER_VEHICLE, job.iteration_limit
            job = replace(job, iteration_limit=most if limit is None else min(most, limit))
            soft = SoftSearch(self._annealer(job, tuning.COLD), engine.cost_scale())
            making_room.MakingRoom(soft, self._fleets, self._first_fleets).carry_out()
            engine.adopt(engine.best)

    def mend(self, job: Job) -> None:
        """Anneal the current plan briefly, and too coldly to lose what is good in it."""
        annealer = self._annealer(job, tuning.COLD)
        while annealer.spent() < 0.2 and annealer.done() < 100 * self._demands:
            annealer.step()

    def improve(
        self, job: Job, after_step: Callable[[], None] = lambda: None, heat: float = 1.0
    ) -> None:
        """Search until the job's budget is spent, or many cycles in a row have found nothing.

        Each cycle begins at a share `heat` of its usual temperature.
        """
        engine, began = self.engine, self.engine.iterations()
        has_ties = self.day.prices.tie_per_km > 0
        last_share = tuning.TIES_SHARE * has_ties + tuning.ON_TIME_SHARE * bool(self._punctuality)
        self._cycle_until_spent(job.share(1 - last_share), after_step, heat)
        if has_ties:
            self.break_ties(
                job.after(engine.iterations() - began).share(tuning.TIES_SHARE / last_share)
            )
        if self._replays:
            self._replays.secure_share(job.after(engine.iterations() - began))
        self._report()

    def _cycle_until_spent(self, job: Job, after_step: Callable[[], None], heat: float) -> None:
        def replay_if_due() -> None:
            if self._replays:
                self._replays.replay_if_due(annealer)

        if self._replays:
            self._replays.begin()
        annealer = self._annealer(job, heat * tuning.HOT, after_step, replay_if_due)
        self._cycles.spend(annealer, heat)

    def break_ties(self, job: Job) -> None:
        """Cool the best plan from a heat at which only the km that cost nothing can change."""
        self.engine.adopt(self.engine.best)
        annealer, scale = self._annealer(job, 0.0), self.engine.cost_scale(ties_only=True)
        limit = job.iteration_limit
        budget = int(min(tuning.cycle_iterations(self.day) * 4, limit or math.inf))
        annealer.begin_cycle(1.0, {0: tuning.HOT, 1: tuning.COLD}, scale)
        set_insertion_prices(self.engine, scale)
        while annealer.progress() < 1 and annealer.done() < budget:
            annealer.step()

    def start_from(self, plan: Plan) -> None:
        """Make what is valid of a plan the current one, with the other demands inserted."""
        self._load(self._spare, Draft(self.day, Outline(self.day, plan, set()), {}))
        self._spare.vehicles()["origin"] = NONE
        self._fill(self._spare)
        self.engine.adopt(self._spare)

    def budget_left(self) -> Job:
        """The job, less the iterations that have been made."""
        return self._job.after(self.engine.iterations())

    def current_plan(self) -> Plan:
        """The plan that the search stands on, with each stop as early as it can be."""
        self._spare.copy_from(self.engine.current)
        times = self._spare.stops()["at"]
        times[:, PLANNED] = times[:, EARLIEST]
        self._spare.perform(Task.MAKE_VALID)
        return decode(self.day, self._spare, self._names)

    def _finished(self, caution: float = 1.0) -> Plan:
        # Promised times move for the sake of `on_time` only once keeping them has failed.
        early = bool(self._punctuality) and (caution > 1 or not self._job.pins.promises)
        polish(self.engine, self._spare, early=early, caution=caution)
        return decode(self.day, self._spare, self._names)

    def plan(self) -> Plan:
        """The best plan so far."""
        plan = self._punctuality.best_plan() if self._punctuality else self._finished()
        return plan.model_copy(update={"solver": {"iterations": self.engine.iterations()}})

    def report_if_due(self) -> None:
        """Tell the job of the best plan, unless that was done a moment ago."""
        if self._job.elapsed_s() >= self._reported_s + _REPORT_EVERY_S:
            self._report()

    def _report(self) -> None:
        began_s, best = self._job.elapsed_s(), self.engine.best
        if kept := self._punctuality and self._punctuality.kept:
            cost, missing = kept.plan.cost, len(kept.plan.unserved)
        else:
            if self.day.shape["timed"] or self._pinning.vehicles:
                polish(self.engine, best := self._spare, early=bool(self._punctuality))
            cost, missing = best.money(), int(best.totals["missing"])
        elapsed_s, iterations = self._job.elapsed_s(), self.engine.iterations()
        self._reported_s = elapsed_s + 50 * (elapsed_s - began_s)
        self._job.on_progress(
            Progress("searching", elapsed_s, iterations, cost, missing, self.plan)
        )

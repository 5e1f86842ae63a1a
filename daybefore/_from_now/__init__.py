"""Planning again from now: what has begun stays, and the rest of the day is planned afresh.

`stocktaking` works out how the day stands. `replanning` carries the old routes forward, has the
search mend them, and eases the problem for freight that is on its way.
See docs/dispatching/from-now.md.
"""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace

from daybefore._format.pins import Pins
from daybefore._format.reading import PlanSource, ProblemSource, read_plan, read_problem, validate
from daybefore._from_now.replanning import Replanned, replan
from daybefore._from_now.stocktaking import Events, take_stock
from daybefore._solving.job import Job, Progress
from daybefore._solving.solve import check_options

DEFAULT_TIME_LIMIT_S = 5.0


def solve_from_now(
    problem: ProblemSource,
    start: PlanSource,
    *,
    now: float | str,
    out: Collection[str] = (),
    held: Mapping[str, float | str] | None = None,
    back: Collection[str] = (),
    marks: Mapping[str, Mapping[int, float | str | None]] | None = None,
    failed: Collection[str] = (),
    start_problem: ProblemSource | None = None,
    pins: Pins | None = None,
    time_limit_s: float | None = None,
    iteration_limit: int | None = None,
    seed: int = 0,
    threads: int = 1,
    on_progress: Callable[[Progress], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Replanned:
    """Plan the rest of a day on which `start` is being driven. Returns a plan and its problem.

    All that has begun by `now` stays, and nothing else starts earlier. `out` names vehicles that
    take no further trip, and `held` maps vehicles to the time before which they cannot go on.
    Both last into later plans from now, until `back` names the vehicle. `marks` gives, for a
    vehicle, the positions of stops that are over and when; `failed` names demands that stay aboard.

    `problem` is the day as it is now. Where it has lost or changed records that the past needs,
    give the problem that `start` was made for as `start_problem`. The rest is as for `solve`,
    except that promises are kept by default, and the default time limit is 5 s.
    """
    said = {"now": now, "out": out, "held": held or {}, "back": back}
    events = validate(Events, said | {"marks": marks or {}, "failed": failed})
    check_options("search", time_limit_s, iteration_limit, threads)
    if time_limit_s is None and iteration_limit is None:
        time_limit_s = DEFAULT_TIME_LIMIT_S
    job = Job(time_limit_s, iteration_limit, seed, threads, pins=pins or Pins(promises=True))
    job = replace(
        job, on_progress=on_progress or job.on_progress, should_stop=should_stop or job.should_stop
    )
    before = None if start_problem is None else read_problem(start_problem)
    plan = read_plan(start)
    day, situation = take_stock(read_problem(problem), plan, before, events)
    return replan(day, plan, situation, job)

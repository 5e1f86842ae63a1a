"""How often promised windows are kept, and how wide they are: from the replay, and of one width.

python -m benchmarks.promises PROBLEM [--on-time 0.98] [--seconds 60] [--seeds 1]
"""

import argparse
from pathlib import Path

import numpy as np

import daybefore
from app.schedules.promises import Starts, promise, replayed_starts
from app.schedules.settings import ScheduleSettings
from benchmarks.markdown import table
from benchmarks.quality.running import compile_search
from daybefore._replay.driving import Replay, Replayer

FRESH_DAYS, FRESH_SEED = 2000, 12345


def main() -> None:
    """Plan the day, promise as publishing does, and count on days that neither has seen."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problem", type=Path)
    parser.add_argument("--on-time", type=float, default=0.98)
    parser.add_argument("--seconds", type=float, default=60, help="for each plan")
    parser.add_argument("--seeds", type=int, default=1, help="how many plans")
    options = parser.parse_args()
    compile_search()
    day = daybefore.read_problem(options.problem).model_copy(update={"on_time": options.on_time})
    rows = []
    for seed in range(options.seeds):
        replayer = Replayer(day, daybefore.solve(day, time_limit_s=options.seconds, seed=seed))
        fresh = replayer.run(FRESH_DAYS, FRESH_SEED)
        for name, starts in (
            ("From the replay", replayed_starts(replayer.day)),
            ("Of one width", {}),
        ):
            rows.append([seed, f"{fresh.on_time:.1%}", name, *_judged(fresh, starts)])
    print(table(["Seed", "On time", "Promises", "Kept", "Mean width, min"], rows))


def _judged(fresh: Replay, starts: dict[tuple[str, int], Starts]) -> list[str]:
    replayer, width_s = fresh.replayer, ScheduleSettings().promise_minutes * 60
    visits = [replayer.visits[row] for row in replayer.customers]
    promised = [
        promise(
            round(at.stop.start),
            replayer.day.window(at),
            width_s,
            starts=starts.get((at.vehicle.id, at.position)),
        )
        for at in visits
    ]
    first, last = np.array(promised).T[:, :, None]
    kept = (first <= fresh.customer_starts) & (fresh.customer_starts <= last)
    return [f"{kept.mean():.1%}", f"{(last - first).mean() / 60:.1f}"]


if __name__ == "__main__":
    main()

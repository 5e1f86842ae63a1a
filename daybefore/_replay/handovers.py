"""The waits at each hand-over, and the lateness that they cause.

A wait is followed forwards, through drives, stops and further hand-overs, for as long as it still
holds anything up. A late stop is put down to the last wait of a freighter that reaches it, and to
the last wait of a truck. So one late stop can count at two hand-overs.
"""

import numpy as np

from daybefore._replay.driving import GRACE_S, Replay, Replayer
from daybefore._replay.events import MOMENTS, Floats, Links, Moment


class HandOverTally:
    """Sums over replayed days, for each of `PlannedDay.handovers`."""

    def __init__(self, replayer: Replayer) -> None:
        self._replayer = replayer
        self._count = len(replayer.day.handovers)
        self.wait_s = {moment: np.zeros(self._count) for moment in (Moment.START, Moment.DEPART)}
        """A freighter waits to start, and a truck to depart."""
        self.late_stops = np.zeros(self._count)
        self.lateness_s = np.zeros(self._count)
        # A truck that stays for as long as was planned is not held up.
        self._expected = np.full(len(replayer.events.vehicle), -np.inf)
        self._expected[Moment.DEPART :: MOMENTS] = [visit.stop.depart for visit in replayer.visits]

    def add(self, replay: Replay) -> None:
        """Count some more days."""
        links = self._replayer.events.links
        for moment, total_s in self.wait_s.items():
            own = links.take(links.target % MOMENTS == moment)
            if own.target.size:
                total_s[own.handover] += self._waits_s(replay, own).sum(axis=1)
                self._add_lateness(replay, moment)

    def _waits_s(self, replay: Replay, links: Links) -> Floats:
        ready = np.maximum(replay.unlinked[links.target], self._expected[links.target, None])
        waits_s: Floats = _offers(replay, links) - ready
        return waits_s.clip(min=0)

    def _add_lateness(self, replay: Replay, moment: Moment) -> None:
        replayer, times = self._replayer, replay.times
        # For each event and day: which hand-over's wait holds it up, and by how much.
        cause, delay_s = np.zeros(times.shape, np.int32), np.zeros(times.shape, np.float32)
        for stage in replayer.stages:
            members, links = stage.events, stage.links
            room_s = times[members] - replayer.events.earliest[members, None]
            if stage.linked.size:
                room_s[stage.linked] = np.minimum(
                    room_s[stage.linked], times[members[stage.linked]] - stage.latest_partner(times)
                )
            cause[members] = cause[members - 1]
            delay_s[members] = np.minimum(delay_s[members - 1], room_s)
            if not stage.linked.size:
                continue
            held_s = times[links.target] - replay.unlinked[links.target]
            link, day = np.nonzero((held_s > 0) & (_offers(replay, links) >= times[links.target]))
            target, source = links.target[link], links.source[link]
            begins_here = target % MOMENTS == moment
            passed_on_s = np.minimum(delay_s[source, day], held_s[link, day])
            cause[target, day] = np.where(begins_here, links.handover[link], cause[source, day])
            delay_s[target, day] = np.where(
                begins_here, self._waits_s(replay, links)[link, day], passed_on_s
            )
        stop, day = np.nonzero(replay.lateness)
        event, late_s = (
            MOMENTS * replayer.customers[stop] + Moment.START,
            replay.lateness[stop, day],
        )
        causes, added_s = cause[event, day], np.minimum(delay_s[event, day], late_s)
        self.lateness_s += np.bincount(causes, added_s, self._count)
        self.late_stops += np.bincount(causes, late_s - added_s <= GRACE_S, self._count)


def _offers(replay: Replay, links: Links) -> Floats:
    """For each link and day, when its source lets its target take place."""
    return replay.times[links.source] + links.lag_s[:, None]

"""Sorts a plan's events into stages, so that each depends only on events of earlier stages."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from daybefore._replay.events import Events, Floats, Indices, Links


class Stage(NamedTuple):
    """Events whose times can be worked out together."""

    events: Indices
    links: Links
    """The links to these events, sorted by target."""
    linked: Indices
    """The positions in `events` of those that have links."""
    first_link: Indices
    """For each of those, where its links begin."""

    def latest_partner(self, times: Floats) -> Floats:
        """For each linked event and day, when the last of the other vehicles lets it happen."""
        offers = times[self.links.source] + self.links.lag_s[:, None]
        return np.maximum.reduceat(offers, self.first_link, axis=0)


def stages(events: Events) -> tuple[list[Stage], Links]:
    """Every stage after the vehicles' first arrivals, in order; and the links that close rings."""
    if not events.visits:
        return [], events.links
    depth = np.array(_depths(events))
    runs_forwards = depth[events.links.source] < depth[events.links.target]
    links = events.links.take(runs_forwards)
    links = links.take(np.lexsort((links.target, depth[links.target])))
    order, levels = np.argsort(depth, kind="stable"), np.arange(1, depth.max() + 2)
    cuts = np.searchsorted(depth[order], levels)
    link_cuts = np.searchsorted(depth[links.target], levels)
    found = []
    for level in range(len(levels) - 1):
        members = order[cuts[level] : cuts[level + 1]]
        own = links.take(slice(link_cuts[level], link_cuts[level + 1]))
        targets, first_link = np.unique(own.target, return_index=True)
        found.append(Stage(members, own, np.searchsorted(members, targets), first_link))
    return found, events.links.take(~runs_forwards)


def _depths(events: Events) -> list[int]:
    """For each event, the length of the longest chain of events that it waits for.

    Where drives and work take no time, vehicles of a valid plan can wait for each other in a
    ring. The link that would close the ring does not count here.
    """
    sources: dict[int, list[int]] = defaultdict(list)
    for target, source in zip(
        events.links.target.tolist(), events.links.source.tolist(), strict=True
    ):
        sources[target].append(source)
    vehicle_of: list[int] = events.vehicle.tolist()
    reached: list[int] = events.first.tolist()
    depth = [0] * len(vehicle_of)
    for last in [*(first - 1 for first in reached[1:]), len(depth) - 1]:
        # Each vehicle here is to go on as far as its event, which the one before it waits for.
        goals = {vehicle_of[last]: last}
        while goals:
            vehicle = next(reversed(goals))
            event = reached[vehicle] + 1
            if event > goals[vehicle]:
                del goals[vehicle]
                continue
            deepest = depth[event - 1]
            for source in sources.get(event, ()):
                other = vehicle_of[source]
                if source <= reached[other]:
                    deepest = max(deepest, depth[source])
                elif other not in goals:
                    goals[other] = source
                    break
            else:
                depth[event], reached[vehicle] = deepest + 1, event
    return depth

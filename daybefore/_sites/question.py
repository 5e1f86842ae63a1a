"""The sites file: the candidates, how many of them to open, and how hard to search."""

import math
from collections import Counter
from typing import Annotated, Self

from pydantic import Field, model_validator

from daybefore._evaluation.study import DEFAULT_TIME_LIMIT_S
from daybefore._format.values import Amount, Count, Id, Location, Pieces, Record
from daybefore._solving.solve import Method

MOST_CANDIDATES = 40
SETS_IN_A_ROUND = 6
_USUAL_LARGEST_SET = 4

SiteSet = tuple[str, ...]
"""The ids of some candidates, in the order of the file."""


class Candidate(Record):
    """A place that could be a satellite."""

    id: Id = Field(description="A new name, or the id of one of the day's satellites.")
    daily_cost: Amount = Field(default=0, description="What it costs on each day that it is open.")
    location: Location | None = Field(default=None, description="A new site needs one.")
    like: str | None = Field(
        default=None,
        description="The satellite whose hours, bays and storage a new site takes."
        " With none, it is a cross-dock with no limits.",
    )


class SiteQuestion(Record):
    """Asks which sets of candidates serve the demand most cheaply."""

    candidates: list[Candidate] = Field(
        min_length=1, max_length=MOST_CANDIDATES, description="The sites to choose among."
    )
    keep: list[str] = Field(
        default=[], description="Satellites that stay open with every set. All others close."
    )
    counts: list[Pieces] | None = Field(
        default=None, min_length=1, description="How many candidates to open. By default, 1 to 4."
    )
    best: Annotated[Pieces, Field(le=10)] = Field(
        default=3, description="How many sets to report for each count."
    )
    sets: Annotated[Pieces, Field(le=500)] = Field(
        default=18, description="The most sets to plan for each count."
    )
    seeds: Annotated[Pieces, Field(le=20)] = Field(
        default=3, description="How often each reported set is planned for each day."
    )
    time_limit_s: Amount | None = Field(default=None, description="For each plan. By default, 10.")
    iteration_limit: Count | None = Field(default=None, description="For each plan.")
    method: Method = Field(default="auto", description="How each plan is made.")

    @property
    def sizes(self) -> list[int]:
        """The numbers of sites that are asked for, smallest first."""
        usual = range(1, min(len(self.candidates), _USUAL_LARGEST_SET) + 1)
        return sorted(set(self.counts or usual))

    @property
    def limit_s(self) -> float | None:
        """The time limit of each plan."""
        if self.time_limit_s is None and self.iteration_limit is None:
            return DEFAULT_TIME_LIMIT_S
        return self.time_limit_s

    def sets_for_seed(self, size: int, seed: int) -> int:
        """How many sets of a size are planned with a seed. Later seeds go to the leaders alone."""
        wanted = max(self.sets, self.best) if seed == 0 else self.best * (2 if seed == 1 else 1)
        return min(wanted, max(self.sets, self.best), math.comb(len(self.candidates), size))

    @property
    def largest_round(self) -> int:
        """The most trials that are planned before the next are chosen."""
        return len(self.sizes) * max(SETS_IN_A_ROUND, 2 * self.best)

    @property
    def trials(self) -> int:
        """How many plans the whole search makes for each day."""
        return sum(self.sets_for_seed(n, seed) for n in self.sizes for seed in range(self.seeds))

    def daily_cost(self, sites: SiteSet) -> float:
        """What the sites of a set cost together."""
        return sum(each.daily_cost for each in self.candidates if each.id in sites)

    @model_validator(mode="after")
    def _can_be_answered(self) -> Self:
        names = Counter([*(candidate.id for candidate in self.candidates), *set(self.keep)])
        if repeated := [name for name, uses in names.items() if uses > 1]:
            raise ValueError(f"{repeated[0]!r} stands more than once in `candidates` and `keep`")
        if self.sizes[-1] > len(self.candidates):
            raise ValueError(
                f"`counts` asks for {self.sizes[-1]} sites, of {len(self.candidates)} candidates"
            )
        return self

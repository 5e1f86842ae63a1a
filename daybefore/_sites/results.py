"""What the plans of a search say about each set of sites."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from statistics import fmean, stdev
from typing import NamedTuple

from pydantic import BaseModel, Field

from daybefore._evaluation.figures import Figures
from daybefore._sites.question import SiteQuestion, SiteSet


class Trial(NamedTuple):
    """A set of sites, to be planned with one seed for every day."""

    sites: SiteSet
    seed: int


class Measured(NamedTuple):
    """One plan's figures, or the mean of several plans'."""

    cost: float
    served: float
    unserved: float
    km: float
    co2_kg: float
    on_time: float | None
    """None for a plan that was not replayed."""


Findings = Mapping[Trial, Measured | None]
"""Each trial that has ended, with its mean over the days. None where a day got no plan."""


class SetResult(BaseModel):
    """One set of sites. Its figures are for one day, as a mean over the days and the seeds."""

    count: int = Field(description="How many candidates it opens.")
    sites: list[str] = Field(description="Their ids.")
    cost: float = Field(description="Of the plan and the sites together.")
    cost_deviation: float | None = Field(description="Between seeds. Null with one seed.")
    site_cost: float = Field(description="The sites' part of `cost`.")
    unserved: float = Field(description="Demands that the plan leaves out.")
    km: float = Field(description="Of all vehicles.")
    km_deviation: float | None = Field(description="Between seeds.")
    co2_kg: float = Field(description="Of all vehicles.")
    co2_kg_deviation: float | None = Field(description="Between seeds.")
    on_time: float | None = Field(description="The share of stops on time, by the replay.")
    on_time_deviation: float | None = Field(description="Between seeds.")
    seeds: int = Field(description="How many seeds it was planned with.")


class SiteResults(BaseModel):
    """The answer of a search, so far as it has come."""

    sets: list[SetResult] = Field(description="The best few for each count, best first.")
    best: SetResult | None = Field(description="The one that serves most, and then costs least.")
    plans: int = Field(description="How many plans the figures come from.")


def measured(plan: Figures) -> Measured:
    """What a search needs of a plan's figures."""
    on_time = plan.street.on_time if plan.street else None
    return Measured(plan.cost, plan.served, plan.unserved, plan.km, plan.co2_kg, on_time)


def mean_of(plans: Sequence[Measured]) -> Measured:
    """The figures of a mean day. The share on time is that of all their stops together."""
    shares = [(plan.on_time, plan.served) for plan in plans if plan.on_time is not None]
    stops = sum(served for _, served in shares)
    return Measured(
        cost=fmean(plan.cost for plan in plans),
        served=fmean(plan.served for plan in plans),
        unserved=fmean(plan.unserved for plan in plans),
        km=fmean(plan.km for plan in plans),
        co2_kg=fmean(plan.co2_kg for plan in plans),
        on_time=sum(share * served for share, served in shares) / stops if stops else None,
    )


def ranked(question: SiteQuestion, findings: Findings, size: int) -> list[SetResult]:
    """The planned sets of a size: those that got most seeds first, and then the best first."""
    by_set: dict[SiteSet, list[Measured]] = defaultdict(list)
    for trial in sorted(findings):
        if (found := findings[trial]) is not None and len(trial.sites) == size:
            by_set[trial.sites].append(found)
    results = [_result(question, sites, seeds) for sites, seeds in by_set.items()]
    return sorted(results, key=lambda result: (-result.seeds, result.unserved, result.cost))


def site_results(question: SiteQuestion, findings: Findings, days: int) -> SiteResults:
    """The best few sets of each size."""
    by_size = [ranked(question, findings, size)[: question.best] for size in question.sizes]
    leaders = [results[0] for results in by_size if results]
    return SiteResults(
        sets=[result for results in by_size for result in results],
        best=min(leaders, key=lambda result: (result.unserved, result.cost), default=None),
        plans=days * sum(found is not None for found in findings.values()),
    )


def _result(question: SiteQuestion, sites: SiteSet, seeds: list[Measured]) -> SetResult:
    mean, site_cost = mean_of(seeds), question.daily_cost(sites)

    def deviation(figure: str) -> float | None:
        values = [value for seed in seeds if (value := getattr(seed, figure)) is not None]
        return stdev(values) if len(values) > 1 else None

    return SetResult(
        count=len(sites),
        sites=list(sites),
        cost=mean.cost + site_cost,
        cost_deviation=deviation("cost"),
        site_cost=site_cost,
        unserved=mean.unserved,
        km=mean.km,
        km_deviation=deviation("km"),
        co2_kg=mean.co2_kg,
        co2_kg_deviation=deviation("co2_kg"),
        on_time=mean.on_time,
        on_time_deviation=deviation("on_time"),
        seeds=len(seeds),
    )

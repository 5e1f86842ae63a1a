"""Which sets to plan next. It keeps no state, so a command and a queue can both drive it.

Sets are first planned with one seed, a few at a time. After each round a linear model is fitted
to their costs, and the next round takes the sets that the model expects to be cheap, or knows
little about. Then the leaders get further seeds, since one plan's cost is partly luck.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations
from statistics import fmean

import numpy as np
from numpy.typing import NDArray

from daybefore._format.problem import Problem
from daybefore._sites.estimate import Estimate
from daybefore._sites.question import SETS_IN_A_ROUND, SiteQuestion, SiteSet
from daybefore._sites.results import Findings, Measured, SetResult, Trial, ranked

_FEW_ENOUGH_TO_LIST = 2000
_UNSERVED_COSTS = 5
"""To the model, an unserved demand costs so many times what a served one does."""

# What is believed before any plan, as shares of a day's cost.
_SITE_DEVIATION = 0.02
_SET_DEVIATION = 0.01
"""Of what a set costs beyond the sum of its sites' effects."""
_NOISES = (0.015, 0.005, 0.03, 0.06)
"""How far one plan may be from its set's true cost. The plans tell which of these fits."""
_ESTIMATED_SHARE = 0.25

_Positions = tuple[int, ...]


def next_trials(question: SiteQuestion, days: Sequence[Problem], findings: Findings) -> list[Trial]:
    """The next round, given all earlier ones. It is empty when the search is over."""
    model = _CostModel(question, days, findings)
    trials = []
    for size in question.sizes:
        missing = question.sets_for_seed(size, 0) - len(_tried(findings, size))
        trials += [Trial(each, 0) for each in model.promising(size, min(missing, SETS_IN_A_ROUND))]
    seed = 1 + max((trial.seed for trial in findings), default=0)
    if trials or seed >= question.seeds:
        return trials
    return [
        Trial(sites, seed)
        for size in question.sizes
        for sites in model.leaders(size)[: question.sets_for_seed(size, seed)]
    ]


def _tried(findings: Findings, size: int) -> set[SiteSet]:
    return {trial.sites for trial in findings if len(trial.sites) == size}


class _CostModel:
    """A plan's cost as a constant, a multiple of the estimate, and an effect of each open site.

    It is a Bayesian linear regression: Bishop, Pattern Recognition and Machine Learning, 3.3.
    """

    def __init__(self, question: SiteQuestion, days: Sequence[Problem], findings: Findings) -> None:
        self._question, self._findings = question, findings
        self._names = [candidate.id for candidate in question.candidates]
        self._estimate = Estimate(days, question)
        self._plans = [
            (self._features(self._positions(trial.sites)), _cost_with_unserved(found))
            for trial in sorted(findings)
            if (found := findings[trial]) is not None
        ]
        guess = self._estimate.of(range(len(self._names))) / _ESTIMATED_SHARE
        self._scale = (fmean(cost for _, cost in self._plans) if self._plans else guess) or 1.0
        self._fit(min(_NOISES, key=self._fit))

    def leaders(self, size: int) -> list[SiteSet]:
        """The planned sets, best first. The noisier the plans, the more the model's word counts."""

        def rank(result: SetResult) -> tuple[int, float, float]:
            own = result.seeds * (_SET_DEVIATION * self._scale) ** 2
            trust = own / (own + self._noise)
            expected = self._expected(self._positions(result.sites))
            return -result.seeds, result.unserved, trust * result.cost + (1 - trust) * expected

        results = sorted(ranked(self._question, self._findings, size), key=rank)
        return [tuple(result.sites) for result in results]

    def promising(self, size: int, count: int) -> Iterator[SiteSet]:
        """Unplanned sets, each the cheapest if it turns out one deviation better than expected."""
        tried = {self._positions(sites) for sites in _tried(self._findings, size)}
        pool = sorted(self._pool(size) - tried) if count else []
        features = np.array([self._features(each) for each in pool])
        expected = np.array([self._expected(each) for each in pool])
        for _ in range(min(count, len(pool))):
            # What all sets have in common is no reason to prefer one, however unsure it is.
            unlike = features - features.mean(axis=0)
            variances = np.einsum("ij,jk,ik->i", unlike, self._covariance, unlike)
            chosen = int(np.argmin(expected - np.sqrt(np.maximum(variances, 0))))
            # Its plan will teach the model, so the rest of the round should look elsewhere.
            self._learn(features[chosen], features[chosen] @ self._weights)
            expected[chosen] = math.inf
            yield self._sites(pool[chosen])

    def _pool(self, size: int) -> set[_Positions]:
        """Every set, or where they are too many, those within one swap of a good one."""
        if math.comb(len(self._names), size) <= _FEW_ENOUGH_TO_LIST:
            return set(combinations(range(len(self._names)), size))
        here = tuple(range(size))
        while (near := min(here, *self._swaps(here), key=self._expected)) != here:
            here = near
        planned = ranked(self._question, self._findings, size)
        good = [here, *(self._positions(result.sites) for result in planned)]
        return {here, *(near for each in good for near in self._swaps(each))}

    def _swaps(self, positions: _Positions) -> Iterator[_Positions]:
        for leaving in positions:
            for coming in sorted(set(range(len(self._names))) - set(positions)):
                yield tuple(sorted({*positions, coming} - {leaving}))

    def _expected(self, positions: _Positions) -> float:
        site_cost = self._question.daily_cost(self._sites(positions))
        return float(self._features(positions) @ self._weights) + site_cost

    def _fit(self, noise: float) -> float:
        """Learn from every plan, and return how surprising they are with so much noise."""
        self._noise = (noise * self._scale) ** 2
        self._weights = np.array([0, 1.0] + [0] * len(self._names))
        deviations = [self._scale, 1.0] + [_SITE_DEVIATION * self._scale] * len(self._names)
        self._covariance = np.diag(np.square(deviations))
        return sum(self._learn(features, cost) for features, cost in self._plans)

    def _learn(self, features: NDArray[np.float64], cost: float) -> float:
        """Take in one plan, and return its surprise: twice its negative log-likelihood."""
        spread = self._covariance @ features
        variance, error = features @ spread + self._noise, cost - features @ self._weights
        self._weights = self._weights + spread * error / variance
        self._covariance = self._covariance - np.outer(spread, spread) / variance
        return float(np.log(variance) + error**2 / variance)

    def _features(self, positions: _Positions) -> NDArray[np.float64]:
        is_open = [position in positions for position in range(len(self._names))]
        return np.array([1.0, self._estimate.of(positions), *is_open])

    def _positions(self, sites: Sequence[str]) -> _Positions:
        return tuple(map(self._names.index, sites))

    def _sites(self, positions: _Positions) -> SiteSet:
        return tuple(self._names[position] for position in positions)


def _cost_with_unserved(measured: Measured) -> float:
    return measured.cost * (1 + _UNSERVED_COSTS * measured.unserved / max(1, measured.served))

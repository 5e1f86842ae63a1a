"""Finds the factors and spreads under which the replay's model gives the legs that were timed.

A mark tells only when a stop was over, so a leg is a drive, parking, any wait and the work
together. Regression tells them apart, since legs mix them in different shares:

- a leg's mean gives a factor on each kind of drive and of work;
- its squared error gives the spreads `drive` and `work`;
- the errors of one vehicle's day go together as far as it has a `pace`.

Each step weighs the legs by the last step's variances, so the three are repeated until they settle.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from daybefore._for_service.formats import Delays

Floats = NDArray[np.float64]
Numbers = NDArray[np.intp]

_ROUNDS = 25
_Z_95 = 1.96
_LEAST_VARIANCE = 10.0**2
"""A tap is never timed better than to some seconds."""
_OUTLIER_DEVIATIONS, _OUTLIER_S = 6, 900
_FACTORS_BETWEEN = (0.05, 20)


class Sample(NamedTuple):
    """The legs, with an entry for each in every array."""

    vehicle_day: Numbers
    took_s: Floats
    drive_s: Floats
    drive_factor: Numbers
    """Which of the unknown factors applies to its drive."""
    parking_s: Floats
    opens_s: Floats
    work_s: Floats
    work_factor: Numbers


class Estimate(NamedTuple):
    """A value, and how far from it the truth lies at most, 19 times in 20."""

    value: float
    margin: float


@dataclass(frozen=True)
class Fit:
    """All that the legs tell."""

    factors: list[Estimate]
    spreads: dict[str, Estimate]
    is_used: NDArray[np.bool_]
    """False for a leg that took far longer than any ordinary delay, as with a puncture."""


class _Expected(NamedTuple):
    """What the model says of each leg."""

    mean_s: Floats
    slopes: Floats
    """How the mean grows with each factor."""
    sources: Floats
    """Its variance for each unit of the squares of `drive`, `work` and `pace`."""
    paced_s: Floats
    """How the mean grows with the vehicle's pace."""


def fit(sample: Sample, unknowns: int) -> Fit:
    """Estimate every factor, and the three spreads."""
    usual = Delays()
    factors, squares = np.ones(unknowns), np.square([usual.drive, usual.work, usual.pace])
    is_used = np.ones(len(sample.took_s), dtype=bool)
    for _ in range(_ROUNDS):
        expected = _expected(sample, factors, squares)
        errors = sample.took_s - expected.mean_s
        variances = expected.sources @ squares + _LEAST_VARIANCE
        is_used = np.abs(errors) < np.maximum(_OUTLIER_DEVIATIONS * np.sqrt(variances), _OUTLIER_S)
        weights = is_used / variances
        step, factor_errors = _regress(expected.slopes, errors, weights, sample.vehicle_day)
        factors = np.clip(factors + np.clip(step, -factors / 2, factors), *_FACTORS_BETWEEN)
        pace, pace_error = _pace(sample.vehicle_day, errors, expected.paced_s, weights)
        own = errors**2 - pace * expected.sources[:, 2]
        found, own_errors = _regress(expected.sources[:, :2], own, weights**2, sample.vehicle_day)
        # Half a step at a time: the first errors are large only because the factors are wrong.
        squares = (squares + np.clip([*(found / (1 + pace)), pace], 0, 4)) / 2
    spreads = map(_root, squares, [*own_errors, pace_error])
    return Fit(
        factors=[
            Estimate(*map(float, each)) for each in zip(factors, _Z_95 * factor_errors, strict=True)
        ],
        spreads=dict(zip(("drive", "work", "pace"), spreads, strict=True)),
        is_used=is_used,
    )


def _expected(sample: Sample, factors: Floats, squares: Floats) -> _Expected:
    drive_s = sample.drive_s * factors[sample.drive_factor]
    work_s = sample.work_s * factors[sample.work_factor]
    way_s = np.maximum(drive_s + sample.parking_s, 1e-3)
    sources = np.stack([drive_s**2, sample.parking_s**2, way_s**2], axis=1)
    variance = np.maximum(sources @ squares, 1e-9 * way_s**2)
    start_s, start_variance, unhindered_s = _later_of(way_s, variance, sample.opens_s)
    sources *= (start_variance / variance)[:, None]
    sources[:, 1] += work_s**2
    sources[:, 2] += work_s**2 + 2 * work_s * unhindered_s
    slopes, legs = np.zeros((len(work_s), len(factors))), np.arange(len(work_s))
    slopes[legs, sample.drive_factor] += sample.drive_s * unhindered_s / way_s
    slopes[legs, sample.work_factor] += sample.work_s
    return _Expected(start_s + work_s, slopes, sources, unhindered_s + work_s)


def _later_of(mean: Floats, variance: Floats, floor: Floats) -> tuple[Floats, Floats, Floats]:
    """For a lognormal X: the mean and variance of max(X, floor), and X's own part of that mean."""
    floor = np.maximum(floor, 1e-9)
    sigma = np.sqrt(np.log1p(variance / mean**2))
    above = np.log(mean / floor) / sigma - sigma / 2
    below = 1 - _normal_share(above)
    own = mean * _normal_share(above + sigma)
    square = (mean**2 + variance) * _normal_share(above + 2 * sigma) + floor**2 * below
    later = own + floor * below
    return later, np.clip(square - later**2, 0, variance), own


def _normal_share(z: Floats) -> Floats:
    """The normal distribution function."""
    return np.array([(1 + math.erf(each / math.sqrt(2))) / 2 for each in z.tolist()])


def _regress(x: Floats, y: Floats, weights: Floats, groups: Numbers) -> tuple[Floats, Floats]:
    """Weighted least squares. The standard errors allow for errors that a group has in common."""
    information = x.T @ (x * weights[:, None])
    scale = np.sqrt(np.diag(information)) + 1e-12
    # Where the legs cannot tell two unknowns apart, the small ridge leaves both with wide errors.
    inverse = np.linalg.inv(information / np.outer(scale, scale) + 1e-9 * np.eye(len(scale)))
    inverse /= np.outer(scale, scale)
    found = inverse @ (x.T @ (y * weights))
    errors = y - x @ found
    pulls = np.zeros((groups.max() + 1, len(scale)))
    np.add.at(pulls, groups, x * (errors * weights)[:, None])
    by_group = np.sum((pulls @ inverse) ** 2, axis=0)
    by_leg = np.diag(inverse) * np.sum(errors**2 * weights) / max(1, np.count_nonzero(weights))
    return found, np.sqrt(np.maximum(by_group, by_leg))


def _pace(groups: Numbers, errors: Floats, paced_s: Floats, weights: Floats) -> tuple[float, float]:
    """The square of `pace`, from the products of two legs' errors, with its standard error."""

    def over_pairs(values: Floats) -> Floats:
        weighted = values * paced_s * weights
        return np.asarray(np.bincount(groups, weighted) ** 2 - np.bincount(groups, weighted**2))

    together, possible = over_pairs(errors), over_pairs(paced_s)
    if possible.sum() <= 0:
        return 0.0, math.inf
    square = together.sum() / possible.sum()
    return max(0.0, square), np.linalg.norm(together - square * possible) / possible.sum()


def _root(square: float, error: float) -> Estimate:
    """A spread, from its square. The margin is half of the range between its two bounds."""
    low, high = math.sqrt(max(0, square - _Z_95 * error)), math.sqrt(square + _Z_95 * error)
    return Estimate(math.sqrt(square), (high - low) / 2)

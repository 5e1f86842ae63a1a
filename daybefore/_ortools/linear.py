"""Linear programs, solved by GLOP."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ortools.linear_solver import linear_solver_pb2, pywraplp


class Row(NamedTuple):
    """low ≤ Σ coefficient · variable ≤ high. `terms` maps variables' numbers to coefficients."""

    terms: Mapping[int, float]
    low: float = -math.inf
    high: float = math.inf


class Optimum(NamedTuple):
    """A value for each variable, and a dual price for each row."""

    values: Sequence[float]
    duals: Sequence[float]


def minimise(
    costs: Mapping[int, float],
    bounds: Sequence[tuple[float, float]],
    rows: Sequence[Row],
    seconds: float,
) -> Optimum | None:
    """The optimum, or None if there is none or time runs out."""
    if seconds <= 0:
        return None
    request = linear_solver_pb2.MPModelRequest()
    request.solver_type = request.GLOP_LINEAR_PROGRAMMING
    if seconds < math.inf:
        request.solver_time_limit_seconds = seconds
    for number, (low, high) in enumerate(bounds):
        request.model.variable.add(
            lower_bound=low, upper_bound=high, objective_coefficient=costs.get(number, 0)
        )
    for terms, low, high in rows:
        request.model.constraint.add(
            var_index=terms.keys(), coefficient=terms.values(), lower_bound=low, upper_bound=high
        )
    response = linear_solver_pb2.MPSolutionResponse()
    pywraplp.Solver.SolveWithProto(request, response)
    if response.status != linear_solver_pb2.MPSOLVER_OPTIMAL:
        return None
    return Optimum(list(response.variable_value), list(response.dual_value))

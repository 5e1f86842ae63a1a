"""Rewrites the cost as the linear relaxation's bound plus what each choice adds to it.

CP-SAT learns thousands of conflicts a second while it solves no linear programs, and only dozens
while it does. But without them it has no bound to prune by. So the relaxation is solved once, and
a multiple of each row is taken off the objective. Every plan costs what it did before, whatever
the multiples, and with the duals as multiples the constant term is the relaxation's bound.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ortools.sat.python import cp_model, cp_model_helper

from daybefore._ortools.cp_sat import total
from daybefore._ortools.linear import Row, minimise

_STEPS = 10**11
"""The known plan's cost, in the objective's whole numbers."""
_UNBOUNDED = 2**62


class Objective(NamedTuple):
    """A cost in whole steps, and a number of steps that no plan undercuts."""

    expression: cp_model.LinearExpr
    step: float
    bound: int


def reduced_cost(
    model: cp_model.CpModel,
    cost: cp_model.LinearExpr,
    cuts: Sequence[Row],
    known_cost: float,
    seconds: float,
) -> Objective:
    """The new objective. This adds a variable to the model for each slack that has a price."""
    flat, step = cp_model_helper.FlatFloatExpr(cost), known_cost / _STEPS
    prices = Counter[int]()
    for variable, price in zip(flat.vars, flat.coeffs, strict=True):
        prices[variable.index] = math.floor(min(price / step, 2 * _STEPS))
    rows, bounds = [*cuts, *_unconditional_rows(model)], _bounds(model)
    unit = _STEPS / 1000
    optimum = minimise({x: price / unit for x, price in prices.items()}, bounds, rows, seconds)
    constant = 0
    for row, dual in zip(rows, optimum.duals if optimum else [], strict=False):
        multiple = round(dual * unit)
        side = row.low if multiple > 0 else row.high
        if multiple and math.isfinite(side):
            constant += multiple * int(side)
            prices.subtract({x: multiple * int(factor) for x, factor in row.terms.items()})
            if row.low != row.high:
                prices[_add_slack(model, row, int(side), bounds)] = multiple
    variable_at = model.get_int_var_from_proto_index
    expression = total(price * variable_at(x) for x, price in prices.items()) + constant
    least = sum(min(price * end for end in bounds[x]) for x, price in prices.items())
    return Objective(expression, step, constant + least)


def _bounds(model: cp_model.CpModel) -> list[tuple[int, int]]:
    return [(min(variable.domain), max(variable.domain)) for variable in model.proto.variables]


def _unconditional_rows(model: cp_model.CpModel) -> Iterator[Row]:
    for constraint in model.proto.constraints:
        if len(constraint.enforcement_literal):
            continue
        if constraint.has_linear():
            linear = constraint.linear
            low, high = min(linear.domain), max(linear.domain)
            yield Row(
                dict(zip(linear.vars, linear.coeffs, strict=True)),
                low if low > -_UNBOUNDED else -math.inf,
                high if high < _UNBOUNDED else math.inf,
            )
        elif constraint.has_exactly_one():
            literals = list(constraint.exactly_one.literals)
            side = 1 - sum(literal < 0 for literal in literals)
            yield Row({max(x, ~x): 1 if x >= 0 else -1 for x in literals}, side, side)


def _add_slack(model: cp_model.CpModel, row: Row, side: int, bounds: list[tuple[int, int]]) -> int:
    """A new variable that equals the row less its side."""
    ends = [[int(factor) * end for end in bounds[x]] for x, factor in row.terms.items()]
    low, high = max(row.low, sum(map(min, ends))), min(row.high, sum(map(max, ends)))
    bounds.append((int(low) - side, int(high) - side))
    slack, variable_at = model.new_int_var(*bounds[-1], ""), model.get_int_var_from_proto_index
    model.add(
        total(int(factor) * variable_at(x) for x, factor in row.terms.items()) == side + slack
    )
    return slack.index

"""Plans tomorrow's deliveries for a two-tier city logistics system.

plan = daybefore.solve("day.json", time_limit_s=30)
assert daybefore.check("day.json", plan).valid
"""

from daybefore._checker import check
from daybefore._checker.verdict import Finding, Verdict
from daybefore._evaluation.comparison import Comparison, compare
from daybefore._format.errors import InputError
from daybefore._format.pins import Pins
from daybefore._format.plan import Plan
from daybefore._format.problem import Problem
from daybefore._format.reading import read_plan, read_problem
from daybefore._from_now import solve_from_now
from daybefore._replay import simulate
from daybefore._replay.simulation import Simulation
from daybefore._solving.job import Progress
from daybefore._solving.solve import solve

__version__ = "0.2.0"

__all__ = [
    "Comparison",
    "Finding",
    "InputError",
    "Pins",
    "Plan",
    "Problem",
    "Progress",
    "Simulation",
    "Verdict",
    "check",
    "compare",
    "read_plan",
    "read_problem",
    "simulate",
    "solve",
    "solve_from_now",
]

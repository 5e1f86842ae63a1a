"""Solving, plans and their figures, travel times and studies. Importing it loads no solver."""

from typing import TYPE_CHECKING

from daybefore._evaluation.comparison import Outcome as Outcome
from daybefore._evaluation.comparison import summarise as summarise
from daybefore._evaluation.demand import zone_demands as zone_demands
from daybefore._evaluation.figures import Figures as Figures
from daybefore._evaluation.figures import TierFigures as TierFigures
from daybefore._evaluation.figures import figures as figures
from daybefore._evaluation.figures import figures_of as figures_of
from daybefore._evaluation.references import is_truck_at_the_door as is_truck_at_the_door
from daybefore._evaluation.scenarios import EVERY_RECORD as EVERY_RECORD
from daybefore._evaluation.scenarios import study_days as study_days
from daybefore._evaluation.study import Study as Study
from daybefore._evaluation.study import read_study as read_study
from daybefore._evaluation.tables import comparison_csv as comparison_csv
from daybefore._from_now.replanning import replan as replan
from daybefore._from_now.situation import Situation as Situation
from daybefore._from_now.stocktaking import Events as Events
from daybefore._from_now.stocktaking import situation_of as situation_of
from daybefore._from_now.stocktaking import take_stock as take_stock
from daybefore._plans.day import PlannedDay as PlannedDay
from daybefore._plans.hours import Span as Span
from daybefore._plans.hours import periods as periods
from daybefore._plans.journeys import HandOver as HandOver
from daybefore._plans.journeys import Journey as Journey
from daybefore._plans.journeys import total_size as total_size
from daybefore._plans.pricing import StopLocations as StopLocations
from daybefore._plans.pricing import plan_rank as plan_rank
from daybefore._plans.pricing import route_cost as route_cost
from daybefore._plans.routes import Route as Route
from daybefore._plans.routes import Visit as Visit
from daybefore._plans.travel import travel_by_profile as travel_by_profile
from daybefore._reasons import DID_NOT_FIT as DID_NOT_FIT
from daybefore._replay import affordable_days as affordable_days
from daybefore._replay import replayer as replayer
from daybefore._replay import simulate_valid as simulate_valid
from daybefore._replay import simulation_of as simulation_of
from daybefore._replay.facts import Actual as Actual
from daybefore._replay.facts import Facts as Facts
from daybefore._replay.facts import Moment as Moment
from daybefore._search import compile_kernels as compile_kernels
from daybefore._search import is_compiled as is_compiled
from daybefore._solving.collector import seldom_collecting as seldom_collecting
from daybefore._solving.helpers import Found as Found
from daybefore._solving.helpers import Helpers as Helpers
from daybefore._solving.job import Job as Job
from daybefore._solving.solve import DEFAULT_TIME_LIMIT_S as DEFAULT_TIME_LIMIT_S
from daybefore._solving.solve import Method as Method
from daybefore._solving.solve import run_job as run_job

if TYPE_CHECKING:  # It loads NumPy. `replayer` makes one.
    from daybefore._replay.driving import Replayer as Replayer

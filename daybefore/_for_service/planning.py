"""Reading plans, their figures, travel times and studies. It loads no solver."""

from daybefore._evaluation.comparison import Outcome as Outcome
from daybefore._evaluation.comparison import summarise as summarise
from daybefore._evaluation.demand import zone_demands as zone_demands
from daybefore._evaluation.figures import Figures as Figures
from daybefore._evaluation.figures import TierFigures as TierFigures
from daybefore._evaluation.figures import figures as figures
from daybefore._evaluation.scenarios import EVERY_RECORD as EVERY_RECORD
from daybefore._evaluation.scenarios import study_days as study_days
from daybefore._evaluation.study import Study as Study
from daybefore._evaluation.study import read_study as read_study
from daybefore._evaluation.tables import comparison_csv as comparison_csv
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
from daybefore._solving.solve import DEFAULT_TIME_LIMIT_S as DEFAULT_TIME_LIMIT_S
from daybefore._solving.solve import Method as Method

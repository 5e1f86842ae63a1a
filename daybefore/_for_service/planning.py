"""Reading plans, their figures, travel times and studies. It loads no solver."""

from daybefore._checker.cost import vehicle_cost as vehicle_cost
from daybefore._checker.integrity import look_up as look_up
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
from daybefore._solving.pricing import StopLocations as StopLocations
from daybefore._solving.pricing import plan_rank as plan_rank
from daybefore._solving.reasons import DID_NOT_FIT as DID_NOT_FIT
from daybefore._solving.solve import DEFAULT_TIME_LIMIT_S as DEFAULT_TIME_LIMIT_S
from daybefore._solving.solve import Method as Method
from daybefore._solving.travel import travel_by_profile as travel_by_profile

"""The search for satellites' sites. It loads no solver."""

from daybefore._sites.choosing import next_trials as next_trials
from daybefore._sites.days import with_candidates as with_candidates
from daybefore._sites.days import with_sites as with_sites
from daybefore._sites.question import SiteQuestion as SiteQuestion
from daybefore._sites.results import Findings as Findings
from daybefore._sites.results import Measured as Measured
from daybefore._sites.results import SetResult as SetResult
from daybefore._sites.results import SiteResults as SiteResults
from daybefore._sites.results import Trial as Trial
from daybefore._sites.results import mean_of as mean_of
from daybefore._sites.results import measured as measured
from daybefore._sites.results import site_results as site_results
from daybefore._sites.searching import search_sites as search_sites

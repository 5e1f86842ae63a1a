"""Every router of the service. Those of the pages are listed in `app/pages/routes.py`."""

from app.accounts.routes import router as accounts
from app.demands.routes import router as demands
from app.dispatch.night_routes import router as nights
from app.dispatch.roster_routes import router as roster
from app.dispatch.run_routes import router as runs
from app.network.routes import router as network
from app.operations.routes import router as operations
from app.outcomes.routes import router as outcomes
from app.pages.routes import router as pages
from app.placing.routes import router as placing
from app.reports.routes import router as reports
from app.schedules.routes import router as schedules
from app.studies.routes import router as studies
from app.studies.sites.routes import router as sites
from app.uploads.routes import router as uploads
from app.webhooks.routes import router as webhooks

# Routes are tried in order, and reads of the schedule far outnumber the rest.
ROUTERS = (
    schedules,
    network,
    roster,
    demands,
    uploads,
    placing,
    runs,
    nights,
    outcomes,
    reports,
    studies,
    sites,
    webhooks,
    accounts,
    operations,
    pages,
)

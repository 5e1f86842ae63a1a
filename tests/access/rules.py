"""Who may use each route and page. A route that is not listed here fails the access test."""

ROLES = ("dispatcher", "carrier", "customer")
EVERYONE = (*ROLES, "no key", "revoked key")
RECORDS = ("zones", "satellites", "depots", "truck-types", "freighter-types", "profiles", "roster")

_OPEN = """
    GET /readyz /docs /docs/oauth2-redirect /v1/tracking/{token}
    GET,HEAD /healthz /openapi.json
    GET /static/{path} /static/leaflet/{path} /static-offline-docs/{path}
    GET /track/{token} /sheets/{token}
    POST /sheets/{token}/marks
    GET /offline-sheet /offline-sheet.js
    GET,POST /sign-in
    POST /sign-out
"""
_ANY_KEY = """
    GET /v1/me /v1/days/{date}/schedule /v1/days/{date}/schedule.{format}
    GET / /days/{date} /days/{date}/schedule /days/{date}/schedule.{format}
"""
_CARRIERS = """
    GET,POST /v1/days/{date}/demands /v1/customers
    GET,PUT,PATCH,DELETE /v1/days/{date}/demands/{id}
    GET /v1/standing-orders /v1/templates/demands.csv /v1/templates/demands.xlsx
    GET,PUT,DELETE /v1/standing-orders/{id} /v1/customers/{id} /v1/upload-mapping
    GET,POST /days/{date}/demands
    POST /days/{date}/demands/withdraw
    GET,POST /days/{date}/order /customers /customer /standing-order
    GET /standing-orders
    GET /templates/demands.{format}
    GET /v1/days/{date}/addresses
    PUT /v1/addresses
    GET,POST /days/{date}/addresses
    GET /v1/reports/carriers /v1/reports/carriers.csv /reports/carriers /reports/carriers.csv
"""
_DISPATCHERS = """
    GET /metrics /v1/audit
    GET,POST /v1/keys /v1/carriers
    GET,DELETE /v1/keys/{id}
    POST,DELETE /v1/keys/{id}/links
    GET,PUT,DELETE /v1/carriers/{id} /v1/cut-off
    GET,PUT /v1/network
    PUT,DELETE /v1/roster/{id}/absences/{date}
    GET,PUT,DELETE /v1/roster/{id}/link
    GET /v1/days/{date}/night /v1/days/{date}/publications
    POST /v1/days/{date}/late-demands/accept /v1/days/{date}/late-demands/decline
    POST /v1/days/{date}/carry-over /v1/days/{date}/outcomes
    GET,POST /v1/days/{date}/runs /v1/studies /v1/webhooks
    GET /v1/runs /v1/runs/{id} /v1/runs/{id}/problem /v1/runs/{id}/plan
    GET,POST /v1/days/{date}/on-time-choices
    GET /v1/runs/{id}/simulation /v1/runs/{id}/progress /v1/runs/{id}/changes
    POST /v1/runs/{id}/stop /v1/runs/{id}/cancel /v1/runs/{id}/publish /v1/studies/{id}/cancel
    GET,DELETE /v1/studies/{id}
    GET /v1/studies/{id}/results.csv /v1/webhooks/{id}/messages
    DELETE /v1/webhooks/{id}

    GET,POST /learning /v1/site-searches /studies/sites
    GET,DELETE /v1/site-searches/{id}
    GET /studies/sites/{search_id} /studies/sites/{search_id}/results.csv
    POST /v1/site-searches/{id}/cancel
    POST /studies/sites/{search_id}/cancel /studies/sites/{search_id}/delete
    GET /days/{date}/today
    POST /days/{date}/outcomes /days/{date}/from-now
    GET /runs/{run_id}/effects /runs/{run_id}/drawing
    POST /days/{date}/runs /days/{date}/late /days/{date}/carry-over
    GET /runs/{run_id} /runs/{run_id}/plan /runs/{run_id}/report /runs/{run_id}/compare
    POST /runs/{run_id}/stop /runs/{run_id}/cancel /runs/{run_id}/publish
    GET,POST /runs/{run_id}/sheets /network /network/{kind} /network-file /cut-off /studies /keys
    GET,POST /on-time /days/{date}/on-time
    GET /network.json /studies/{study_id} /studies/{study_id}/results.csv
    POST /studies/{study_id}/cancel /studies/{study_id}/delete
    POST /v1/days/{date}/addresses/look-again /days/{date}/addresses/look-again
    GET /roster /places
    POST /roster/absence /runs/{run_id}/swap /v1/runs/{id}/swap
    GET,POST /roster/link
    POST /keys/{key_id}/revoke /keys/{key_id}/link
""" + "".join(
    f"GET,POST /v1/network/{kind}\nGET,PUT,PATCH,DELETE /v1/network/{kind}/{{id}}\n"
    for kind in RECORDS
)

RULES = {
    (method, path): allowed
    for allowed, lines in (
        (EVERYONE, _OPEN),
        (ROLES, _ANY_KEY),
        (("dispatcher", "carrier"), _CARRIERS),
        (("dispatcher",), _DISPATCHERS),
    )
    for methods, *paths in map(str.split, filter(str.strip, lines.splitlines()))
    for method in methods.split(",")
    for path in paths
}

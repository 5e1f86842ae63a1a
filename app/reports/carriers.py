"""The carriers' report: orders, outcomes and shares, added up over a range of days."""

import csv
import io
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from datetime import date

from sqlalchemy.orm import Session

from app.accounts.callers import Caller
from app.core.csv_cells import csv_cell
from app.core.errors import Invalid
from app.reports.schemas import CarrierReport, CarrierShare
from app.reports.shares import RULE, Share, in_cents, shares_of
from app.runs.reading import load_plan, load_problem
from app.schedules.outcomes import outcomes_by_demand
from app.schedules.publishing import publications_in_force
from daybefore._for_service.planning import PlannedDay

MOST_DAYS = 366


@dataclass
class _Tally(Share):
    counts: Counter[str] = field(default_factory=Counter)
    size: dict[str, float] = field(default_factory=lambda: defaultdict(float))


def carrier_report(session: Session, caller: Caller, first: date, last: date) -> CarrierReport:
    """Every carrier's row for a dispatcher, and its own for a carrier."""
    if last < first:
        raise Invalid(f"The range ends on {last}, before it starts on {first}.")
    if (last - first).days >= MOST_DAYS:
        raise Invalid(f"A report covers at most {MOST_DAYS} days. Ask for a shorter range.")
    tallies: dict[str | None, _Tally] = defaultdict(_Tally)
    publications = publications_in_force(session, first, last)
    for publication in publications:
        run_id = publication.run_id
        day = PlannedDay(load_problem(session, run_id), load_plan(session, run_id))
        _add_shares(tallies, day)
        _add_orders(tallies, day, session, publication.day)
    tallies = dict(sorted(tallies.items(), key=lambda pair: (pair[0] is None, pair[0])))
    cents = in_cents({carrier: tally.cost for carrier, tally in tallies.items()})
    seen = [name for name in tallies if caller.role == "dispatcher" or name == caller.carrier]
    return CarrierReport(
        first_day=first,
        last_day=last,
        days=len(publications),
        rule=RULE,
        cost=sum(cents[name] for name in seen) / 100,
        items=[_row(name, tallies[name], cents[name]) for name in seen],
    )


def report_csv(report: CarrierReport) -> bytes:
    """A row for each carrier, with a column for each unit of size."""
    units = sorted({unit for item in report.items for unit in item.size})
    names = [name for name in CarrierShare.model_fields if name != "size"]
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow([*names, *(f"size_{unit}" for unit in units)])
    for item in report.items:
        cells = [csv_cell(getattr(item, name)) for name in names]
        writer.writerow([*cells, *(item.size.get(unit, 0) for unit in units)])
    return text.getvalue().encode("utf-8-sig")


def _add_shares(tallies: dict[str | None, _Tally], day: PlannedDay) -> None:
    for carrier, share in shares_of(day).items():
        tally = tallies[carrier]
        tally.cost += share.cost
        tally.km += share.km
        tally.co2_kg += share.co2_kg


def _add_orders(
    tallies: dict[str | None, _Tally], day: PlannedDay, session: Session, on: date
) -> None:
    outcomes = outcomes_by_demand(session, on)
    parts = Counter(journey.demand.id for journey in day.journeys.values())
    for demand in day.problem.demands:
        tally = tallies[demand.carrier]
        rows = outcomes.pop((demand.carrier or "", demand.reference or demand.id), [])
        if any(row.outcome == "failed" for row in rows):
            tally.counts["failed"] += 1
        elif rows and len(rows) >= parts[demand.id]:
            tally.counts["done"] += 1
        else:
            tally.counts["unmarked" if parts[demand.id] else "unserved"] += 1
        if parts[demand.id]:
            tally.counts["orders"] += 1
            for unit, amount in demand.size.items():
                tally.size[unit] += amount
    # An order that was carried over or withdrawn is in no later plan of its day.
    for rows in outcomes.values():
        has_failed = any(row.outcome == "failed" for row in rows)
        tallies[rows[0].carrier].counts["failed" if has_failed else "done"] += 1


def _row(carrier: str | None, tally: _Tally, cents: int) -> CarrierShare:
    return CarrierShare(
        carrier=carrier,
        cost=cents / 100,
        size={unit: round(amount, 6) for unit, amount in tally.size.items()},
        km=round(tally.km, 3),
        co2_kg=round(tally.co2_kg, 3),
        **{
            name: tally.counts[name]
            for name in ("orders", "done", "failed", "unmarked", "unserved")
        },
    )

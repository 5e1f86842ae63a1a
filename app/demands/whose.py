"""Whose records a request is about."""

from typing import Annotated

from fastapi import Depends, Query

from app.accounts.callers import CarrierOrDispatcher
from app.core.ids import Printable
from app.demands.schemas import CarrierId


async def _whose(
    caller: CarrierOrDispatcher,
    carrier: Annotated[
        Annotated[CarrierId, Printable] | None,
        Query(description="For a dispatcher: the carrier to act for."),
    ] = None,
) -> str | None:
    return caller.carrier if caller.role == "carrier" else carrier


Whose = Annotated[str | None, Depends(_whose)]
"""A carrier's key always means that carrier. None is a dispatcher who named none."""

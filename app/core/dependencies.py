"""What routes ask FastAPI for: a transaction, the raw body, and common path parameters."""

import datetime
import re
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack
from typing import Annotated

import anyio
from anyio.lowlevel import RunVar
from fastapi import Depends, Path, Request
from pydantic import AfterValidator, BeforeValidator
from sqlalchemy.orm import Session
from starlette.concurrency import run_in_threadpool

from app.core.database import Database, commit
from app.core.engines import POOL_SIZE

LARGEST_ID = 2**31 - 1
YEARS = range(1970, 3000)

_turns: RunVar[tuple[anyio.Semaphore, anyio.Semaphore]] = RunVar("turns")


async def _database(request: Request) -> Database:
    database: Database = request.app.state.database
    return database


DatabaseDep = Annotated[Database, Depends(_database)]


async def _session(request: Request, database: DatabaseDep) -> AsyncIterator[Session]:
    """One transaction for the request, committed before the response is sent.

    Requests wait their turn here, in the event loop. If they waited for a connection or a lock
    in threads, they could take every thread from the requests that they are waiting for.
    """
    writes = request.method not in ("GET", "HEAD")
    if _turns.get(None) is None:
        _turns.set((anyio.Semaphore(POOL_SIZE), anyio.Semaphore(1)))
    connections, sqlite_writer = _turns.get()
    async with AsyncExitStack() as turns:
        if writes and database.is_sqlite:
            await turns.enter_async_context(sqlite_writer)
        await turns.enter_async_context(connections)
        session = database.write_session() if writes else database.read_session()
        try:
            yield session
            if writes:
                await run_in_threadpool(commit, session)
        finally:
            with anyio.CancelScope(shield=True):
                await run_in_threadpool(session.close)


async def _raw_body(request: Request) -> bytes:
    return await request.body()


def _written_as_a_date(value: object) -> object:
    """Pydantic would also read a number, as seconds since 1970."""
    if isinstance(value, datetime.date) or re.fullmatch(r"\d{4}-\d\d-\d\d", str(value)):
        return value
    raise ValueError("write the date as YYYY-MM-DD")


def _within_the_calendar(day: datetime.date) -> datetime.date:
    if day.year not in YEARS:
        raise ValueError(f"the year must be from {YEARS[0]} to {YEARS[-1]}")
    return day


Date = Annotated[
    datetime.date, BeforeValidator(_written_as_a_date), AfterValidator(_within_the_calendar)
]
SessionDep = Annotated[Session, Depends(_session, scope="function")]
RawBody = Annotated[bytes, Depends(_raw_body)]
Day = Annotated[Date, Path(description="The day of delivery.", examples=["2027-03-01"])]
RowId = Annotated[int, Path(ge=1, le=LARGEST_ID, description="Its number.", examples=[1])]

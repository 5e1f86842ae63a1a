"""Long lists, a page at a time."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Generic, TypeVar

from fastapi import Depends, Query
from pydantic import Field
from sqlalchemy import Select, func, select
from sqlalchemy.orm import Session

from app.core.bodies import View
from app.core.dependencies import LARGEST_ID

LARGEST_PAGE = 1000

Item = TypeVar("Item")


class Page(View, Generic[Item]):
    """Part of a list."""

    items: list[Item]
    """The items of this page."""
    total: int = Field(description="How many items the whole list has.")
    limit: int
    """The most items that a page has."""
    offset: int
    """How many items come before this page."""
    next_offset: int | None = Field(description="The next page's `offset`; null on the last.")


@dataclass(frozen=True)
class Paging:
    """Which part of a list the caller wants."""

    limit: int = LARGEST_PAGE
    offset: int = 0

    def at_most(self, limit: int) -> "Paging":
        """The same, for a list whose pages must be shorter than is usual."""
        return Paging(min(self.limit, limit), self.offset)

    def fetch(
        self, session: Session, query: Select[Any], convert: Callable[[Any], Item]
    ) -> Page[Item]:
        """One page of an ordered query for one entity, with each row converted."""
        rows = session.scalars(query.limit(self.limit).offset(self.offset)).all()
        total = self.offset + len(rows)
        if len(rows) == self.limit or (self.offset and not rows):
            counting = select(func.count()).select_from(query.order_by(None).subquery())
            total = session.scalars(counting).one()
        return self._page([convert(row) for row in rows], total)

    def slice(self, items: Sequence[Item]) -> Page[Item]:
        """One page of a list that is already in memory."""
        return self._page(list(items[self.offset : self.offset + self.limit]), len(items))

    def _page(self, items: list[Item], total: int) -> Page[Item]:
        end = self.offset + len(items)
        return Page(
            items=items,
            total=total,
            limit=self.limit,
            offset=self.offset,
            next_offset=end if end < total else None,
        )


async def _paging(
    limit: Annotated[
        int, Query(ge=1, le=LARGEST_PAGE, description="The most items to give.")
    ] = LARGEST_PAGE,
    offset: Annotated[int, Query(ge=0, le=LARGEST_ID, description="How many items to skip.")] = 0,
) -> Paging:
    return Paging(limit, offset)


PagingDep = Annotated[Paging, Depends(_paging)]

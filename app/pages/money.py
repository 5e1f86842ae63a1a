"""Amounts of money as the pages write them."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from babel.numbers import get_currency_precision, get_currency_symbol

from app.pages.words import number

# Not a template variable, since a macro that is imported without context would not see one.
_currency: ContextVar[str | None] = ContextVar("currency", default=None)


@contextmanager
def shown_in(code: str | None) -> Iterator[None]:
    """Have `money` write this currency, while a page is rendered."""
    token = _currency.set(code)
    try:
        yield
    finally:
        _currency.reset(token)


def currency() -> str | None:
    """The code of the currency of the page that is being rendered."""
    return _currency.get()


def money(amount: float | None, decimals: int | None = None) -> str:
    """Such as "€1,234.50". Where no currency is known, it is the bare number."""
    code = currency()
    if amount is None or code is None:
        return number(amount, 2 if decimals is None else decimals)
    if decimals is None:
        decimals = get_currency_precision(code)
    symbol = get_currency_symbol(code, "en")
    gap = "\N{NO-BREAK SPACE}" if symbol[-1].isalpha() else ""
    sign = "\N{MINUS SIGN}" if round(amount, decimals) < 0 else ""
    return f"{sign}{symbol}{gap}{number(abs(amount), decimals)}"

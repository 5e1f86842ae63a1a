"""The currency in which a network's costs are meant."""

from typing import Annotated

from babel.core import get_global
from babel.numbers import get_territory_currencies, is_currency
from pydantic import AfterValidator


def _known(code: str) -> str:
    if not is_currency(code.upper()):
        raise ValueError(f"{code[:40]!r} is not a currency's code, such as EUR, GBP or USD")
    return code.upper()


Currency = Annotated[str, AfterValidator(_known)]


def local_currency(timezone: str) -> str | None:
    """The currency of the country that a time zone lies in. A zone such as UTC has none."""
    countries, aliases = get_global("zone_territories"), get_global("zone_aliases")
    country = countries.get(timezone) or countries.get(aliases.get(timezone, ""))
    return next(iter(get_territory_currencies(country)), None) if country else None

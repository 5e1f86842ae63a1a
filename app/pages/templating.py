"""The Jinja environment. Every value is escaped, and a misspelt name is an error."""

from jinja2 import Environment, PackageLoader, StrictUndefined

from app.pages import money, words
from app.pages.plain_words import plain

templates = Environment(
    loader=PackageLoader("app.pages"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
templates.filters.update(
    number=words.number,
    money=money.money,
    percent=words.percent,
    plain=plain,
    signed=words.signed,
    sentence=words.sentence,
    hour=words.hour,
    spans=words.spans,
    counted=words.counted,
    size=words.size,
    duration=words.duration,
    long_date=words.long_date,
    dialled=words.dialled,
)
templates.globals["currency"] = money.currency
templates.policies["json.dumps_kwargs"] = {"separators": (",", ":")}

"""Coordinates as people paste them from a map."""

import re
from urllib.parse import unquote

_DEGREES = r"[-+]?\d{1,3}(?:\.\d+)?"
_SIDE = (
    r"""(\d{1,3}(?:\.\d+)?)\s*°?\s*(?:(\d{1,2}(?:\.\d+)?)\s*['\u2032]\s*)?"""
    r"""(?:(\d{1,2}(?:\.\d+)?)\s*(?:["\u2033]|'')\s*)?"""
)
_WITH_COMPASS_POINTS = re.compile(rf"{_SIDE}([NS])[\s,;]*{_SIDE}([EW])", re.IGNORECASE)
# In a map's link, a marked place comes before the middle of the view.
_PAIRS = [
    re.compile(pattern)
    for pattern in (
        rf"^(?=.*\.)[(\[]?\s*({_DEGREES})°?(?:\s*[,;/]\s*|\s+)({_DEGREES})°?\s*[)\]]?$",
        r"^([-+]?\d{1,2},\d+)(?:\s*;\s*|,?\s+)([-+]?\d{1,3},\d+)$",
        rf"!3d({_DEGREES})!4d({_DEGREES})",
        rf"[?&]mlat=({_DEGREES})&mlon=({_DEGREES})",
        rf"[?&](?:q|ll|query|coordinate)=({_DEGREES}),[ +]?({_DEGREES})",
        rf"(?:^geo:|/@)({_DEGREES}),({_DEGREES})",
        rf"#map=[\d.]+/({_DEGREES})/({_DEGREES})",
    )
]


def pasted_location(text: str) -> dict[str, float] | None:
    """The `lat` and `lon` in "60.17, 24.94", in degrees and minutes, or in a map's link."""
    text = unquote(text).strip().replace("\N{MINUS SIGN}", "-")
    if found := next(filter(None, (pair.search(text) for pair in _PAIRS)), None):
        lat, lon = (float(number.replace(",", ".")) for number in found.groups())
    elif found := _WITH_COMPASS_POINTS.fullmatch(text):
        lat, lon = _degrees(*found.groups()[:4]), _degrees(*found.groups()[4:])
    else:
        return None
    return (
        {"lat": round(lat, 7), "lon": round(lon, 7)} if abs(lat) <= 90 and abs(lon) <= 180 else None
    )


def _degrees(degrees: str, minutes: str | None, seconds: str | None, side: str) -> float:
    size = float(degrees) + float(minutes or 0) / 60 + float(seconds or 0) / 3600
    return -size if side.upper() in "SW" else size

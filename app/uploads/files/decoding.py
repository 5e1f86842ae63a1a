"""From a text file's bytes to its text.

charset-normalizer tells wide encodings and other scripts than Latin. It misreads half of the files
whose only clue is a few accents in names, so those go by the region and by the look of their words.
`benchmarks/service/code_pages.py` compares the two.
"""

import codecs
import re
from contextlib import suppress

from charset_normalizer import from_bytes

from app.core.errors import Invalid

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CODE_PAGE = re.compile(r"cp\d+|iso8859-\d+|mac-\w+|koi8-\w|gb\w+|big5\w*|shift_jis|euc_\w+")
# A file does not say which code page it is in, but Windows picks one by region.
_REGIONS = {
    "cp1250": "Belgrade Bratislava Bucharest Budapest Ljubljana Prague Sarajevo Warsaw Zagreb",
    "cp1251": "Almaty Kiev Kyiv Minsk Moscow Skopje Sofia",
    "cp1253": "Athens Nicosia",
    "cp1254": "Baku Istanbul",
    "cp1255": "Jerusalem",
    "cp1257": "Riga Tallinn Vilnius",
    "cp932": "Tokyo",
    "cp949": "Seoul",
    "gb18030": "Shanghai",
}
_WIDE = ["utf_16_le", "utf_16_be", "utf_32_le", "utf_32_be"]
_LATIN = ("cp1252", "mac-roman", "cp850", "cp1250")
_NOT_LATIN = [
    *("cp1251", "koi8_r", "cp866", "cp1253", "cp1255", "cp1256", "cp874"),
    *("cp932", "euc_jp", "cp949", "gb18030", "big5"),
]
_SAMPLE_LINES = 1000
_SAMPLE_BYTES = 500_000
_WITHIN_WORDS = "\u2019\u2018\u00b4\u00b7\u2013\u2014\u00a0\u00ad\u2026"
_AFTER_WORDS = _WITHIN_WORDS + "\u201d\u201c\u00bb\u00ab\u00ae\u2122\u00b0\u00b2\u00b3\u20ac"
_HOW_TO_MEND = "Save it as CSV UTF-8, or name its `encoding` in your mapping."


def code_page_named(name: str) -> str | None:
    """Python's name for a code page. Unicode's encodings need no naming, and give None."""
    with suppress(LookupError, ValueError):
        known = codecs.lookup(name.lower().removeprefix("x-")).name
        if _CODE_PAGE.fullmatch(known):
            return "cp1252" if known == "iso8859-1" else known  # As browsers take it.
    return None


def decode(content: bytes, declared: str | None, timezone: str, notes: list[str]) -> str:
    """The text. Where the file itself does not settle the encoding, `notes` says which was used."""
    if encoding := _wide_or_marked(content):
        return _strictly(content, encoding)
    with suppress(UnicodeDecodeError):
        return content.decode()
    if code_page := code_page_named(declared or ""):
        return _strictly(content, code_page)
    _refuse_damaged_utf8(content)
    code_page = _fitting_code_page(content, timezone)
    text = _strictly(content, code_page)
    words = (match[0] for match in re.finditer(r"\w+", text[:_SAMPLE_BYTES]))
    word = next((each for each in words if not each.isascii()), "")
    example = f', as in "{word[:40]}"' if word else ""
    notes.append(f"The file is not Unicode. It was read as {code_page}{example}.")
    return text


def _wide_or_marked(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    if content.count(0, 0, 400) < min(len(content), 400) / 5:
        return None
    best = from_bytes(content, cp_isolation=_WIDE, threshold=1).best()
    return best.encoding if best else None


def _strictly(content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        name = encoding.removesuffix("-sig").upper()
        raise Invalid(f"Line {line} of the file is not {name} text. {_HOW_TO_MEND}") from None


def _refuse_damaged_utf8(content: bytes) -> None:
    """A code page would read such a file without complaint, and garble all its good letters."""
    text = content.decode(errors="replace")
    damaged = text.count("\N{REPLACEMENT CHARACTER}")
    sound = len(text) - len(text.encode("ascii", errors="ignore")) - damaged
    if sound >= damaged:
        _strictly(content, "utf-8")


def _fitting_code_page(content: bytes, timezone: str) -> str:
    """The region's own, unless it makes nonsense of the words and another does not."""
    city = timezone.rpartition("/")[2]
    usual = next((page for page, cities in _REGIONS.items() if city in cities.split()), "cp1252")
    lines = [line for line in content.splitlines() if not line.isascii()]
    sample = b"\n".join(lines[:_SAMPLE_LINES])[:_SAMPLE_BYTES]
    guesses = from_bytes(sample, cp_isolation=_NOT_LATIN, preemptive_behaviour=False)
    is_ruled_out = (
        usual in _NOT_LATIN
        and guesses
        and not any(usual in each.could_be_from_charset for each in guesses)
    )
    if _nonsense(sample.decode(usual, errors="replace")) < 0.2 and not is_ruled_out:
        return usual
    if (best := guesses.best()) and _nonsense(str(best)) < 0.1:
        return best.encoding
    texts = {sample.decode(page, errors="replace"): page for page in reversed(_LATIN)}
    fitting = [page for text, page in texts.items() if _nonsense(text) < 0.1]
    if len(fitting) != 1:
        choice = f"it could be {' or '.join(sorted(fitting))}" if fitting else "none fits it"
        raise Invalid(f"The file does not say its encoding, and {choice}. {_HOW_TO_MEND}")
    return fitting[0]


def _nonsense(text: str) -> float:
    """The share of the characters beyond ASCII that no word would have where they stand."""
    places = [match.start() for match in re.finditer(r"[^\x00-\x7f]", text)]
    padded = f" {text} "
    return sum(_is_odd(*padded[place : place + 3]) for place in places) / max(len(places), 1)


def _is_odd(before: str, character: str, after: str) -> bool:
    if not character.isalpha() or character in "\u02c6\u0192\u00b5":
        if character == "\N{REPLACEMENT CHARACTER}":
            return True
        if before.isalpha():
            return character not in (_WITHIN_WORDS if after.isalpha() else _AFTER_WORDS)
        return False
    if character.isupper() and before.islower():
        return True
    neighbours = [each for each in (before, after) if each.isalpha()]
    if character >= "\N{GREEK CAPITAL LETTER HETA}":
        return any(each.isascii() for each in neighbours)
    # Words in Latin letters seldom have three accents in a row.
    return len(neighbours) == 2 and not any(each.isascii() for each in neighbours)

"""The pages speak a courier's language. The API and the files keep the field's own words."""

import re

NOUNS = {
    "demand": "order",
    "zone": "distribution centre",
    "larger freighter": "larger cargo bike",
    "largest freighter": "largest cargo bike",
    "freighter type": "cargo bike type",
    "freighter": "rider",
    "roster entry": "rider",
}

# What stands in quotes is a name that somebody typed, or a field of a file, and stays as it is.
_QUOTED = r"""`[^`]*`|"[^"]*"|(?<!\w)'[^']*'(?!\w)"""
_NOUN = rf"(?<![\w/-])(?<!time )(?P<article>an? )?(?P<noun>{'|'.join(NOUNS)})(?P<s>s?)(?![\w/-])"
_WORDS = re.compile(rf"{_QUOTED}|(?P<position> \(\w+\[\d+\]\))|{_NOUN}", re.IGNORECASE)


def plain(text: str) -> str:
    """One of the service's messages in a courier's words, without a record's position in a file."""
    return _WORDS.sub(_translate, text)


def _translate(match: re.Match[str]) -> str:
    if match["position"]:
        return ""
    if not match["noun"]:
        return match[0]
    words = NOUNS[match["noun"].lower()] + match["s"]
    if match["article"]:
        words = f"{'an' if words[0] in 'aeiou' else 'a'} {words}"
    return words.capitalize() if match[0][0].isupper() else words

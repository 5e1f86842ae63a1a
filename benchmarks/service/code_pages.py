"""How often a CSV file that does not say its encoding is read rightly, by us and by a library.

    python -m benchmarks.service.code_pages

Each file has the usual columns, and the shops and streets of one language in one encoding. A file
is "at home" where the network's time zone is its language's, and "abroad" in another city.
"""

import random
from collections import Counter
from collections.abc import Callable, Iterator

from charset_normalizer import from_bytes

from app.core.errors import Invalid
from app.uploads.files.decoding import decode
from benchmarks.markdown import table

ROWS = (3, 10, 100)
SEEDS = 5
LANGUAGES = [
    (
        "Europe/Helsinki",
        "cp1252 mac-roman cp850",
        "Kahvila Mäki,Töölön Leipomo,Yrjönkatu,Hämeentie",
    ),
    ("Europe/Berlin", "cp1252 mac-roman cp850", "Bäckerei Süd,Große Straße,Café Grün,Mühlenweg"),
    (
        "Europe/Paris",
        "cp1252 mac-roman cp850",
        "Épicerie du Marché,Crêperie,Rue de l'Hôtel,Château",
    ),
    ("Europe/Madrid", "cp1252 cp850", "Panadería Sol,Calle de la Montaña,Jamón y Más,Café León"),
    ("Europe/Oslo", "cp1252", "Bakeri Sør,Blåbær,Grønland,Rådhusgata"),
    ("Europe/Prague", "cp1250 iso8859-2", "Řeznictví,Pekařství U Mostu,Náměstí Míru,Žitná"),
    ("Europe/Warsaw", "cp1250 iso8859-2", "Księgarnia,Sklep Żółty,Świętokrzyska,Długa"),
    ("Europe/Budapest", "cp1250", "Pékség,Fő utca,Zöldséges,Gyűjtő"),
    ("Europe/Vilnius", "cp1257", "Kepyklėlė,Gėlių gatvė,Žalioji,Šviežia mėsa"),
    ("Europe/Istanbul", "cp1254", "Pastane,Çiçekçi,Bağdat Caddesi,Şekerci"),
    ("Europe/Sofia", "cp1251 koi8-r cp866", "Пекарна,Цветарски магазин,Главна улица,Книжарница"),
    ("Europe/Athens", "cp1253", "Φούρνος,Ανθοπωλείο,Οδός Αγοράς,Βιβλιοπωλείο"),
    ("Asia/Jerusalem", "cp1255", "מאפייה,חנות פרחים,רחוב השוק,בית קפה"),
    ("Asia/Tokyo", "cp932 euc_jp", "さくらパン屋,中央通り,みどり書店,駅前の花屋"),
    ("Asia/Seoul", "cp949", "중앙 빵집,시장 거리,한빛 서점,꽃 가게"),
    ("Asia/Shanghai", "gb18030", "中心面包店,人民路,新华花店,东方大街"),
    ("Europe/Rome", "utf-16-le utf-16-be utf-32-le utf-32-be", "Caffè Città,Via Libertà"),
]

Reader = Callable[[bytes, str], str | None]


def files() -> Iterator[tuple[str, str, bytes, str]]:
    """Each file's kind, its text, its bytes, and the network's time zone."""
    for home, encodings, names in LANGUAGES:
        is_western = "cp1252" in encodings or "utf" in encodings
        for rows in ROWS:
            for draw in map(random.Random, range(SEEDS)):
                text = _text(draw, rows, names.split(","))
                for number, encoding in enumerate(encodings.split()):
                    content = text.encode(encoding)
                    if "utf" in encoding:
                        yield "UTF-16 or UTF-32 with no mark", text, content, home
                        continue
                    script = (
                        "Latin" if min(names.replace(",", "").replace(" ", "")) < "z" else "Other"
                    )
                    page = "its region's code page" if number == 0 else "another code page"
                    yield f"{script} letters, {page}", text, content, home
                    if number == 0 and not is_western:
                        yield f"{script} letters, abroad", text, content, "Europe/Rome"


def _text(draw: random.Random, rows: int, names: list[str]) -> str:
    lines = ["id;customer;address;kg;window_from;window_to"]
    for number in range(rows):
        shop, street = draw.sample(names, 2)
        lines.append(
            f"d{number};{shop};{street} {draw.randint(1, 90)};{draw.randint(1, 40)},5;8:00;10:00"
        )
    return "\r\n".join(lines)


def ours(content: bytes, timezone: str) -> str | None:
    """The text as an upload reads it, or None if it is refused."""
    try:
        return decode(content, None, timezone, [])
    except Invalid:
        return None


def library(content: bytes, timezone: str) -> str | None:
    """The text by charset-normalizer's best guess."""
    best = from_bytes(content).best()
    return None if best is None else str(best)


def main() -> None:
    """Print the files that each reads rightly, reads wrongly and refuses."""
    readers: dict[str, Reader] = {"Daybefore": ours, "charset-normalizer": library}
    counts: dict[str, Counter[tuple[str, str]]] = {}
    for kind, text, content, timezone in files():
        for name, reader in readers.items():
            result = reader(content, timezone)
            outcome = "right" if result == text else "refused" if result is None else "wrong"
            counts.setdefault(kind, Counter())[name, outcome] += 1
    counts["All"] = sum(counts.values(), Counter())
    outcomes = ("right", "wrong", "refused")
    rows = [
        [kind, *(" / ".join(str(count[name, each]) for each in outcomes) for name in readers)]
        for kind, count in counts.items()
    ]
    print(table(["Files: right / wrong / refused", *readers], rows))


if __name__ == "__main__":
    main()

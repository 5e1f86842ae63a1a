"""The zip archive of an xlsx workbook: its parts, and the limits that keep it harmless."""

import io
import posixpath
import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from app.core.errors import Invalid, ServiceError, TooLarge
from app.core.settings import MEBIBYTE, load
from app.uploads.files.settings import UploadLimits

Attributes = dict[str, str]

_MOST_SHEETS = 100
_MOST_PARTS = 2000
_MOST_TAGS_HELD = 300_000
_DEEPEST = 100
_LITERAL = r'"[^"]*"|\\.|[- /+()]'
_ZEROS = re.compile(rf"(?:(?:{_LITERAL}){{0,9}}0){{2,30}}")


class Package:
    """What a workbook's sheets share. Names are matched without their XML prefixes."""

    def __init__(self, content: bytes) -> None:
        self._archive = zipfile.ZipFile(io.BytesIO(content))
        self.byte_limit = load(UploadLimits).max_unpacked_bytes
        self._refuse_past_limits()
        self._paths = {name.replace("\\", "/").lower(): name for name in self._archive.namelist()}
        self._shared: dict[str, bytes] = {}
        links = list(self._tree("_rels/.rels"))
        main = next(each for each in links if each.attrib["Type"].endswith("/officeDocument"))
        folder, name = posixpath.split(main.attrib["Target"].lstrip("/"))
        book = self._tree(posixpath.join(folder, name))
        links = list(self._tree(posixpath.join(folder, "_rels", f"{name}.rels")))
        self.sheets = _visible_sheets(book, {each.get("Id"): each for each in links}, folder)
        for link in links:  # calamine looks for these two under their usual names.
            kind, path = posixpath.basename(link.attrib["Type"]), _target(link, folder).lower()
            if kind in ("styles", "sharedStrings") and path in self._paths:
                self._paths[posixpath.join(folder, f"{kind}.xml").lower()] = self._paths[path]
        self.awaits_calculation = any(
            each.get("fullCalcOnLoad") in ("1", "true") for each in book.iter("calcPr")
        )
        self.paddings = _paddings(self._tree(posixpath.join(folder, "styles.xml")))
        self.text_lengths = self._text_lengths(posixpath.join(folder, "sharedStrings.xml"))
        self.cells_seen = self.characters_seen = 0

    def read(self, path: str) -> bytes:
        """One part, unpacked."""
        return self._archive.read(self._paths[path.lower()])

    def with_only(self, sheet: str) -> bytes:
        """The workbook with one sheet, so that its reader meets no part that was not checked."""
        content = io.BytesIO()
        parts = self._shared | {self.sheets[sheet]: self.read(self.sheets[sheet])}
        with zipfile.ZipFile(content, "w") as copy:
            for path, xml in parts.items():
                copy.writestr(path, xml)
        return content.getvalue()

    def _refuse_past_limits(self) -> None:
        parts = self._archive.infolist()
        # zipfile never unpacks more than a part declares, so the declared sizes can be trusted.
        if len(parts) > _MOST_PARTS or sum(part.file_size for part in parts) > self.byte_limit:
            raise TooLarge(
                f"Unpacked, the workbook is past the limit of {self.byte_limit / MEBIBYTE:.3g} MiB."
                " Save the sheet of demands alone, or as CSV."
            )
        if any(
            part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in parts
        ):
            raise zipfile.BadZipFile

    def _tree(self, path: str) -> Element:
        """A small part, whole. One that is absent is empty."""
        if path.lower() not in self._paths:
            return Element("absent")
        xml = self._shared[path] = self.read(path)
        if xml.count(b"<") > _MOST_TAGS_HELD:
            raise TooLarge("The workbook has too many styles or names. Save it as CSV.")
        builder = TreeBuilder()

        def start(tag: str, attributes: Attributes) -> None:
            builder.start(tag, {name.rpartition(":")[2]: each for name, each in attributes.items()})

        parse(xml, start, builder.end, builder.data)
        return builder.close()

    def _text_lengths(self, path: str) -> list[int]:
        """The length of each text that cells name by its number."""
        if path.lower() not in self._paths:
            return []
        xml = self._shared[path] = self.read(path)
        lengths = [0]

        def start(tag: str, attributes: Attributes) -> None:
            if int(attributes.get("uniqueCount") or 0) > len(xml):  # Room is reserved for so many.
                raise zipfile.BadZipFile
            if tag == "si":
                lengths.append(0)

        def text(characters: str) -> None:
            lengths[-1] += len(characters)

        parse(xml, start, lambda tag: None, text)
        return lengths[1:]


def parse(
    xml: bytes,
    start: Callable[[str, Attributes], None],
    end: Callable[[str], object],
    text: Callable[[str], None],
) -> None:
    """Call the three for each tag, without its prefix, and for the text between."""
    depth = 0

    def started(tag: str, attributes: Attributes) -> None:
        nonlocal depth
        depth += 1
        if depth > _DEEPEST:
            raise zipfile.BadZipFile
        start(tag.rpartition(":")[2], attributes)

    def ended(tag: str) -> None:
        nonlocal depth
        depth -= 1
        end(tag.rpartition(":")[2])

    def refuse_entities(*_: object) -> None:
        raise Invalid("The workbook may define XML entities, which no spreadsheet does.")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = started, ended
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = text, refuse_entities
    parser.Parse(xml, True)


@contextmanager
def refusing_damage() -> Iterator[None]:
    """A damaged file can make the readers of zip, XML and xlsx raise almost anything."""
    try:
        yield
    except (ServiceError, GeneratorExit, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # A panic in calamine is no Exception.
        raise Invalid(
            "The file is damaged, or is not an xlsx workbook. Save it again as xlsx or CSV."
        ) from None


def _visible_sheets(book: Element, links: dict[str | None, Element], folder: str) -> dict[str, str]:
    """The path of each visible sheet of cells, by its name."""
    if book.tag != "workbook":
        raise zipfile.BadZipFile
    sheets = {}
    for sheet in book.iter("sheet"):
        link = links.get(sheet.get("id"))
        is_of_cells = link is not None and link.attrib["Type"].endswith("/worksheet")
        if link is not None and is_of_cells and sheet.get("state", "visible") == "visible":
            sheets[sheet.attrib["name"]] = _target(link, folder)
    if len(sheets) > _MOST_SHEETS:
        raise TooLarge(f"The workbook has over {_MOST_SHEETS} sheets.")
    return sheets


def _target(link: Element, folder: str) -> str:
    return posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/")


def _paddings(styles: Element) -> dict[str, list[str]]:
    """For each style that pads numbers with zeros, by its number: the text before each digit."""
    patterns = {}
    for each in styles.iterfind("numFmts/numFmt"):
        code = each.get("formatCode", "").partition(";")[0].removesuffix("_ ")
        if _ZEROS.fullmatch(code):
            befores = re.findall(rf"((?:{_LITERAL})*)0", code)
            patterns[each.get("numFmtId")] = [re.sub(r'["\\]', "", text) for text in befores]
    formats = enumerate(each.get("numFmtId") for each in styles.iterfind("cellXfs/xf"))
    return {str(number): patterns[name] for number, name in formats if name in patterns}

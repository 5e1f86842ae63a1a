"""The body of a batch: a JSON list or a file, by itself or as the one part of a form."""

import json
import re
from dataclasses import dataclass
from email.message import Message
from typing import Annotated, Any

from fastapi import Depends, Request
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import UploadFile

from app.core.errors import Invalid, UnsupportedMedia
from app.core.json_scan import BYTES_PER_VALUE, scan_json
from app.core.settings import get_settings
from app.network.documents import parse_body
from daybefore._for_service.formats import quoted

FORM = "multipart/form-data"

_FILE_TYPES = re.compile(
    r"text/(?!html|xml).*|application/(?:.*csv|.*excel.*|vnd\.openxml.*|zip|octet-stream|x-www-.*)"
)
_MOST_PARTS = 20
"""More than the one that is taken, so that the usual mistakes get a refusal that explains them."""


@dataclass(frozen=True)
class Sent:
    """A batch's body. `items` is None where it is a file."""

    content: bytes
    items: list[Any] | None
    charset: str | None


async def _sent(request: Request) -> Sent:
    label = _label(request.headers.get("content-type"))
    if label.get_content_type() == FORM:
        content, label = await _only_file(request)
    else:
        content = await request.body()
    return await run_in_threadpool(_told_apart, content, label)


SentBatch = Annotated[Sent, Depends(_sent)]


def _label(content_type: str | None) -> Message:
    label = Message()
    label["content-type"] = content_type or "text/plain"
    return label


async def _only_file(request: Request) -> tuple[bytes, Message]:
    """No other part is passed over: ignoring a field `dry_run` would store the file."""
    largest = get_settings().max_body_bytes
    async with request.form(
        max_files=_MOST_PARTS, max_fields=_MOST_PARTS, max_part_size=largest
    ) as form:
        files = []
        for name, part in form.multi_items():
            if not isinstance(part, UploadFile):
                raise Invalid(
                    f"The form's field {quoted(name)} is no file. Send the file alone, as with"
                    " `curl -F file=@FILE`, and put options such as `?dry_run=true` in the address."
                )
            files.append(part)
        if len(files) != 1:
            raise Invalid(f"The form must hold one whole file, and it holds {len(files)}.")
        return await files[0].read(), _label(files[0].content_type)


def _told_apart(content: bytes, label: Message) -> Sent:
    """Clients label files in many ways, so the content decides wherever the label allows it."""
    media_type = label.get_content_type()
    is_json = media_type.endswith("json")
    if not is_json and not _FILE_TYPES.fullmatch(media_type):
        raise UnsupportedMedia(
            "Send a JSON list, a CSV file or an xlsx workbook, as with `curl -F file=@FILE` or"
            " `curl --data-binary @FILE -H 'Content-Type: text/csv'`."
        )
    start = content[:200].decode(json.detect_encoding(content), errors="replace")
    if not is_json and not re.match(r'\s*(?:\[\s*[{\]]|\{\s*")', start):
        return Sent(content, None, label.get_content_charset())
    # The limits on every request see no JSON inside a form, nor unlabelled JSON in UTF-16.
    scan_json(content, get_settings().max_body_bytes // BYTES_PER_VALUE)
    items = parse_body(content)
    if not isinstance(items, list):
        raise Invalid("The body must be a JSON list, even for one item.")
    return Sent(content, items, None)

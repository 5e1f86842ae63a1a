"""A real API process, with its memory and processor time capped, refuses what is too much."""

import io
import json
import math
import zipfile

import psutil
import pytest

from app.core.settings import MEBIBYTE
from tests.days import demand, small_day
from tests.service.servers import missing
from tests.service.submitting import DAY, expect, submit_day

SPARE_BYTES = 600 * MEBIBYTE
SPARE_PROCESSOR_S = 60
DEMANDS = f"/v1/days/{DAY}/demands"
JSON, CSV = "application/json", "text/csv"
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def cap(process):
    if not hasattr(process, "rlimit"):
        missing("Linux, to cap another process")
    memory = process.memory_info().data + SPARE_BYTES
    seconds = math.ceil(sum(process.cpu_times()[:2])) + SPARE_PROCESSOR_S
    process.rlimit(psutil.RLIMIT_DATA, (memory, memory))
    process.rlimit(psutil.RLIMIT_CPU, (seconds, seconds))


def swollen_workbook():
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as workbook:
        workbook.writestr("xl/workbook.xml", b" " * 100 * MEBIBYTE)
    return archive.getvalue()


def too_much():
    """Requests past each limit, with a word of the refusal that each must get."""
    endless = (b" " * MEBIBYTE for _ in range(200))
    tall_matrix = {"durations_s": [[0]] * 5000, "distances_m": [[0]] * 5000}
    network = small_day(timezone="UTC", profiles={"road": tall_matrix, "lane": tall_matrix})
    del network["demands"]
    yield "POST", DEMANDS, JSON, endless, "33,554,432 bytes"
    yield "POST", DEMANDS, JSON, b"[" * 900_000, "nested"
    yield "POST", DEMANDS, JSON, b"[" + b"{}," * 10_000_000 + b"{}]", "lists and objects"
    yield "POST", DEMANDS, JSON, b"[" + b'"ab",' * 6_000_000 + b"0]", "values"
    yield "POST", DEMANDS, JSON, b"[" + b"{}," * 50_000 + b"{}]", "50,000"
    yield "POST", DEMANDS, CSV, b"id,x,y,kg\n" + b"d,1,1,1\n" * 60_000, "50,000"
    yield "POST", DEMANDS, XLSX, swollen_workbook(), "64 MiB"
    yield "PUT", "/v1/network", JSON, json.dumps(network).encode(), "3,000"


@pytest.mark.databases("sqlite")
def test_what_is_too_much_is_refused_and_a_large_day_is_not(deployment):
    service = deployment("embedded")
    desk = service.dispatcher
    submit_day(desk, small_day())
    cap(psutil.Process(service.api.pid))

    for method, path, media_type, body, cause in too_much():
        answer = desk.request(method, path, content=body, headers={"Content-Type": media_type})
        assert answer.status_code in (413, 422), (cause, answer.text)
        assert cause in answer.json()["detail"]

    large_day = [demand(f"d{number}", number / 10, 0) for number in range(20_000)]
    assert expect(desk.post(DEMANDS, json=large_day))["created"] == 20_000

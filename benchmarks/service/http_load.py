"""Sends GET requests at a steady rate, cheaply enough to share a core with the server."""

import asyncio
import re
import time
from collections.abc import Sequence
from dataclasses import dataclass

_LENGTH = re.compile(rb"content-length: (\d+)", re.IGNORECASE)
_Connection = tuple[asyncio.StreamReader, asyncio.StreamWriter]


@dataclass(frozen=True)
class Request:
    """A path, the key to send, and text that a right answer holds."""

    path: str
    key: str
    expected: bytes


@dataclass(frozen=True)
class Load:
    """What a stream of requests met with."""

    latencies_s: list[float]
    wrong: int
    elapsed_s: float

    @property
    def per_second(self) -> float:
        """The rate of right answers."""
        return (len(self.latencies_s) - self.wrong) / self.elapsed_s

    def percentile_ms(self, percent: int) -> float:
        """The time within which so many per cent were answered."""
        return 1000 * sorted(self.latencies_s)[(len(self.latencies_s) - 1) * percent // 100]


async def send(port: int, requests: Sequence[Request], rate: float, connections: int = 64) -> Load:
    """Each request is timed from when it was due, so a server that falls behind cannot hide it."""
    idle: asyncio.LifoQueue[_Connection] = asyncio.LifoQueue()
    for _ in range(connections):
        idle.put_nowait(await asyncio.open_connection("127.0.0.1", port))

    async def timed(request: Request, due: float) -> tuple[float, bool]:
        connection = await idle.get()
        is_right = await _ask(connection, request)
        idle.put_nowait(connection)
        return time.monotonic() - due, is_right

    began, tasks = time.monotonic(), []
    for number, request in enumerate(requests):
        due = began + number / rate
        await asyncio.sleep(due - time.monotonic())
        tasks.append(asyncio.create_task(timed(request, due)))
    answers = await asyncio.gather(*tasks)
    elapsed_s = time.monotonic() - began
    while not idle.empty():
        idle.get_nowait()[1].close()
    wrong = sum(not is_right for _, is_right in answers)
    return Load([latency for latency, _ in answers], wrong, elapsed_s)


async def _ask(connection: _Connection, request: Request) -> bool:
    reader, writer = connection
    head = f"GET {request.path} HTTP/1.1\r\nHost: 127.0.0.1\r\nAuthorization: Bearer {request.key}"
    writer.write(f"{head}\r\n\r\n".encode())
    headers = await reader.readuntil(b"\r\n\r\n")
    length = _LENGTH.search(headers)
    body = await reader.readexactly(int(length[1]) if length else 0)
    return headers.startswith(b"HTTP/1.1 200") and request.expected in body

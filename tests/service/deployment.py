"""A whole deployment in real processes, on the settings of the environment."""

import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress

import httpx
import psutil

from app.accounts.keys import create_key
from app.accounts.schemas import NewKey

PATIENCE_S = 300
"""Long enough for a first compile on a busy machine. Only a failing test waits it out."""
ENDED = ("succeeded", "failed", "cancelled")


def wait_until(condition, what, patience_s=PATIENCE_S):
    """The first true result of `condition`."""
    deadline = time.monotonic() + patience_s
    while not (result := condition()):
        assert time.monotonic() < deadline, f"waited in vain for {what}"
        time.sleep(0.1)
    return result


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


class Deployment:
    """`daybefore serve` and `daybefore worker`, which write to one log."""

    def __init__(self, database, folder):
        self.database, self.folder = database, folder
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self._started, self._seen, self._clients = [], set(), []
        self._log = (folder / "deployment.log").open("a")
        self.dispatcher = self.client("dispatcher", "deployment")

    def start_api(self):
        self.api = self._start("serve", "--port", str(self.port))
        wait_until(self._answers, "the API")
        return self.api

    def start_worker(self, *options):
        return self._start("worker", *options)

    def client(self, role, name, carrier=None):
        with self.database.write() as session:
            created = create_key(session, NewKey(role=role, name=name, carrier=carrier), "test")
        headers = {"Authorization": f"Bearer {created.key}"}
        client = httpx.Client(base_url=self.url, headers=headers, timeout=120, trust_env=False)
        client.key, client.key_id = created.key, created.id
        self._clients.append(client)
        return client

    def wait_for_run(self, run_id, condition=lambda run: run["status"] in ENDED):
        """The run, once it has ended or meets the condition."""

        def look():
            response = self.dispatcher.get(f"/v1/runs/{run_id}")
            if response.status_code == 503:
                return None
            run = response.raise_for_status().json()
            if condition(run):
                return run
            assert run["status"] not in ENDED, run

        return wait_until(look, f"run {run_id}")

    def processes(self, module):
        """This deployment's living processes of `worker` or `worker.solver`, orphans included."""
        self._note_descendants()
        found = []
        for process in filter(is_alive, self._seen):
            with suppress(psutil.Error):
                if process.cmdline()[2:4] == ["-m", module]:
                    found.append(process)
        return found

    def log(self):
        return (self.folder / "deployment.log").read_text()

    def close(self):
        self._note_descendants()
        for process in filter(is_alive, sorted(self._seen, key=lambda process: process.pid)):
            with suppress(psutil.NoSuchProcess):
                process.send_signal(signal.SIGKILL)
        for process in self._started:
            process.wait()
        for resource in (*self._clients, self._log):
            resource.close()

    def _start(self, *arguments):
        command = [sys.executable, "-m", "app.cli", *arguments]
        process = subprocess.Popen(
            command, cwd=self.folder, stdin=subprocess.DEVNULL, stdout=self._log, stderr=self._log
        )
        self._started.append(process)
        self._seen.add(psutil.Process(process.pid))
        return process

    def _note_descendants(self):
        for process in list(filter(is_alive, self._seen)):
            with suppress(psutil.Error):
                self._seen.update(process.children(recursive=True))

    def _answers(self):
        assert self.api.poll() is None, self.log()
        with suppress(httpx.TransportError):
            return self.dispatcher.get("/healthz").is_success
        return False

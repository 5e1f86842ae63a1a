"""The supervisor's handle on a solver. Nothing here blocks, whatever the solver does."""

import contextlib
import os
import queue
import signal
import subprocess
import sys
import threading
from multiprocessing import Pipe

import psutil

from worker.messages import STOP, Assignment, Crashed, Message


class SolverProcess:
    """A solver at work on one assignment."""

    def __init__(self, assignment: Assignment) -> None:
        self._pipe, far_end = Pipe()
        with far_end:
            # A session of its own keeps Ctrl-C from it: the supervisor decides how it ends.
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", "worker.solver", str(far_end.fileno())],
                stdin=subprocess.DEVNULL,
                pass_fds=[far_end.fileno()],
                start_new_session=True,
            )
        self._messages: queue.SimpleQueue[Message] = queue.SimpleQueue()
        self._has_assignment = threading.Event()
        self._was_asked_to_stop = False
        self._reader = threading.Thread(target=self._converse, args=[assignment], daemon=True)
        self._reader.start()

    def messages(self, wait_s: float) -> list[Message]:
        """All that the solver has said since the last call. Its death is a message too."""
        messages = []
        with contextlib.suppress(queue.Empty):
            messages.append(self._messages.get(timeout=wait_s))
            while True:
                messages.append(self._messages.get_nowait())
        return messages

    def memory_bytes(self) -> int:
        """How much memory the solver holds."""
        try:
            return int(psutil.Process(self._process.pid).memory_info().rss)
        except psutil.Error:
            return 0

    def ask_to_stop(self) -> None:
        """Ask for the best plan so far. Call this until the solver ends: it may not listen yet."""
        if self._has_assignment.is_set() and not self._was_asked_to_stop:
            self._was_asked_to_stop = True
            with contextlib.suppress(OSError):
                self._pipe.send(STOP)

    def kill(self) -> None:
        """End the solver, and whatever it started."""
        if self._process.poll() is None:
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(self._process.pid, signal.SIGKILL)
        self._reader.join()
        self._pipe.close()

    def _converse(self, assignment: Assignment) -> None:
        with contextlib.suppress(EOFError, OSError):
            self._pipe.send(assignment)
            self._has_assignment.set()
            while True:
                self._messages.put(self._pipe.recv())
        code = self._process.wait()
        how = f"was ended by signal {-code}" if code < 0 else f"exited with code {code}"
        self._messages.put(Crashed(f"The solver {how}."))

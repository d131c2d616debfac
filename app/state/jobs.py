"""Long work, off the GUI thread. On each channel the newest request wins."""

import io
import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable, Hashable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import IO, Any, ClassVar
from weakref import WeakKeyDictionary

from kinematics import Robot

Work = Callable[..., Iterator[Any]]  # Yields results, and floats for progress from 0 to 1.


@dataclass(eq=False)
class Job:
    key: Hashable  # Requests with equal keys are the same request.
    ticket: int
    robot: Robot | None = None
    result: Any = None
    progress: float = 0.0
    running: bool = True
    error: str = ""
    cancelled: bool = False


class _Pickler(pickle.Pickler):
    _known: ClassVar[WeakKeyDictionary[Robot, bytes]] = WeakKeyDictionary()

    def persistent_id(self, value: object) -> bytes | None:
        if not isinstance(value, Robot):
            return None
        if value not in self._known:
            self._known[value] = pickle.dumps(value)
        return self._known[value]


class _Worker:
    """One process serves every window."""

    _shared: ClassVar["_Worker | None"] = None

    @classmethod
    def get(cls) -> "_Worker":
        if cls._shared is None or cls._shared.ended:
            cls._shared = cls()
        return cls._shared

    def __init__(self) -> None:
        paths = [str(Path(__file__).parents[2]), os.environ.get("PYTHONPATH", "")]
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", "app.state.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={
                **os.environ,
                "PYTHONPATH": os.pathsep.join(filter(None, paths)),
                "OPENBLAS_NUM_THREADS": "1",
            },
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        self.ended = False
        self.waiting: dict[int, Callable[[int, str, Any], None]] = {}
        self._outbox: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        threading.Thread(target=self._read, args=(self.process.stdout,), daemon=True).start()
        threading.Thread(target=self._write, args=(self.process.stdin,), daemon=True).start()

    def send(self, *request: object) -> None:
        data = io.BytesIO()
        _Pickler(data, pickle.HIGHEST_PROTOCOL).dump(request)
        self._outbox.put(data.getvalue())

    def _write(self, pipe: IO[bytes]) -> None:
        with suppress(OSError), pipe:
            while data := self._outbox.get():
                pipe.write(data)
                pipe.flush()

    def _read(self, pipe: IO[bytes]) -> None:
        with suppress(EOFError, OSError, pickle.UnpicklingError), pipe:
            while True:
                ticket, kind, value = pickle.load(pipe)
                if deliver := self.waiting.get(ticket):
                    deliver(ticket, kind, value)
        self.ended = True
        self._outbox.put(b"")
        self.process.wait()
        for ticket, deliver in list(self.waiting.items()):
            deliver(
                ticket, "failed", "The background process ended; it may have run out of memory."
            )


class Jobs:
    """Until ``wake`` is set, work is done at once, which is what a command line wants."""

    _tickets = count(1)

    def __init__(self) -> None:
        self.wake: Callable[[], None] | None = None  # Called from another thread: then ``collect``.
        self._jobs: dict[str, Job] = {}
        self._inbox: queue.SimpleQueue[tuple[int, str, Any]] = queue.SimpleQueue()

    @staticmethod
    def warm_up() -> None:
        _Worker.get()

    def get(self, channel: str) -> Job | None:
        return self._jobs.get(channel)

    def result(self, channel: str) -> Any:
        job = self._jobs.get(channel)
        return job.result if job else None

    @property
    def busy(self) -> bool:
        return any(job.running for job in self._jobs.values())

    def want(
        self,
        channel: str,
        key: Hashable,
        work: Work,
        *arguments: object,
        robot: Robot | None = None,
        handicap: float = 0.0,
    ) -> Job | None:
        """The job that this starts, or None if the channel has it already.

        The last result stays until there is a new one, if both are about this ``robot``.
        ``handicap`` is the seconds of work that other channels get first.
        """
        before = self._jobs.get(channel)
        if before and (before.key, before.robot) == (key, robot):
            return None
        self.drop(channel)
        kept = before.result if before and robot and before.robot is robot else None
        job = self._jobs[channel] = Job(key, next(self._tickets), robot, kept)
        if self.wake is None:
            for value in work(*arguments):
                job.result = job.result if isinstance(value, float) else value
            job.running = False
        else:
            worker = _Worker.get()
            worker.waiting[job.ticket] = self._deliver
            worker.send((id(self), channel), job.ticket, work, arguments, handicap)
        return job

    def cancel(self, channel: str) -> None:
        """Stop, and keep what there is."""
        job = self._jobs.get(channel)
        if job and job.running:
            job.running, job.cancelled = False, True
            worker = _Worker.get()
            worker.waiting.pop(job.ticket, None)
            worker.send((id(self), channel), job.ticket, None, (), 0.0)

    def drop(self, channel: str) -> None:
        self.cancel(channel)
        self._jobs.pop(channel, None)

    def close(self) -> None:
        for channel in list(self._jobs):
            self.drop(channel)
        self.wake = None

    def _deliver(self, ticket: int, kind: str, value: Any) -> None:
        self._inbox.put((ticket, kind, value))
        if wake := self.wake:
            wake()

    def collect(self) -> bool:
        """Take in what has arrived; true if that is more than progress."""
        news = False
        while not self._inbox.empty():
            ticket, kind, value = self._inbox.get()
            for job in (job for job in self._jobs.values() if job.ticket == ticket and job.running):
                if kind == "progress":
                    job.progress = value
                    continue
                news = True
                if kind == "result":
                    job.result = value
                else:
                    job.running, job.error = False, value or ""
                    _Worker.get().waiting.pop(ticket, None)
        return news

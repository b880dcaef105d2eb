"""Starts, times and pins the programs under test."""

import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from queue import SimpleQueue
from typing import TypeVar

from .measurement import Failure

Command = Sequence[str | Path]
T = TypeVar("T")

CORES = sorted(os.sched_getaffinity(0))


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


class Hung(Failure):
    """A program was killed for keeping silent too long."""


class Process:
    """A program that is killed when it takes over `patience` seconds to answer."""

    def __init__(self, command: Command, text: str, patience: float, folder: Path) -> None:
        self.name, self.patience = Path(command[0]).name, patience
        self._errors, self._is_killed = folder / "stderr", False
        (folder / "stdin").write_text(text)
        environment = {**os.environ, "TMPDIR": str(folder)}
        with (folder / "stdin").open() as stdin, self._errors.open("w") as stderr:
            self._start = time.perf_counter()
            self.child = subprocess.Popen(
                command,
                stdin=stdin,
                stdout=subprocess.PIPE,
                stderr=stderr,
                cwd=folder,
                env=environment,
                text=True,
            )

    def line(self) -> str:
        assert self.child.stdout
        with self._watched():
            line: str = self.child.stdout.readline()
        if not line.endswith("\n"):
            raise self._failure()
        return line

    def finish(self, good_exits: Sequence[int] = (0,)) -> tuple[str, float]:
        """The rest of the output, and the seconds from start to exit."""
        assert self.child.stdout
        with self._watched():
            output = self.child.stdout.read()
            self.child.wait()
            seconds = time.perf_counter() - self._start
        if self.child.returncode not in good_exits:
            raise self._failure()
        return output, seconds

    def processor_seconds(self) -> tuple[float, float]:
        """Waits for the exit, and gives the time of the process itself and of its children."""
        with self._watched():
            # Once it is reaped, only the sum of the two is to be had.
            os.waitid(os.P_PID, self.child.pid, os.WEXITED | os.WNOWAIT)
        fields = Path(f"/proc/{self.child.pid}/stat").read_text().rpartition(")")[2].split()
        user, system, child_user, child_system = (
            int(ticks) / os.sysconf("SC_CLK_TCK") for ticks in fields[11:15]
        )
        return user + system, child_user + child_system

    @contextmanager
    def _watched(self) -> Iterator[None]:
        # The time-outs of `subprocess` poll, which would blur a run of milliseconds.
        watchdog = threading.Timer(self.patience, self._kill)
        watchdog.start()
        try:
            yield
        finally:
            watchdog.cancel()

    def _kill(self) -> None:
        self._is_killed = True
        self.child.kill()

    def _failure(self) -> Failure:
        with self._watched():
            status = self.child.wait()
        if self._is_killed:
            return Hung(f"{self.name} gave no answer in {self.patience:g} s")
        last_words = " ".join(self._errors.read_text(errors="replace").split())[-300:]
        return Failure(f"{self.name} ended with status {status}: {last_words}")


@contextmanager
def started(command: Command, patience: float, text: str = "") -> Iterator[Process]:
    """Runs in a scratch folder, since bibd saves a long undecided run where it stands."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        process = Process(command, text, patience, Path(folder))
        with process.child:
            try:
                yield process
            finally:
                process.child.kill()


def run(command: Command, patience: float, good_exits: Sequence[int] = (0,)) -> tuple[str, float]:
    with started(command, patience) as process:
        return process.finish(good_exits)


def one_core_each(jobs: Iterable[Callable[[], T]]) -> list[T]:
    """Runs a job on each core at a time. What a job starts stays on that job's core."""
    free: SimpleQueue[int] = SimpleQueue()
    for core in CORES:
        free.put(core)

    def pin_this_thread() -> None:
        os.sched_setaffinity(0, {free.get()})

    with ThreadPoolExecutor(len(CORES), initializer=pin_this_thread) as pool:
        return list(pool.map(lambda job: job(), jobs))

"""Starts warm workers, gives them jobs, and replaces any that dies or hangs."""

import atexit
import math
import os
import pickle
import subprocess
import sys
import tempfile
import threading
import time
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import islice
from pathlib import Path
from queue import Empty, PriorityQueue, SimpleQueue
from typing import Any, NamedTuple, Self

from calclib.errors import CalcError
from calclib.threads import VARIABLES
from calclib.workers.jobs import SPELL, TIME_LIMIT, Job, Outcome

# A process grows by about 25 kB with each sheet, and only a new one frees that.
_SHEETS_A_PROCESS = 1000
_MOST_AT_ONCE, _MOST_EARLY = 50, 200  # jobs
_END = (math.inf, None)
_LONGEST_REPORT = 1024  # bytes
_SCRIPT = Path(__file__).with_name("process.py")
_ENVIRONMENT = {"MPLBACKEND": "module://matplotlib_inline.backend_inline"}
# Each worker has a core, and neither small matrices nor Typst gain from more.
_ENVIRONMENT |= dict.fromkeys((*VARIABLES, "RAYON_NUM_THREADS"), "1")
# Or glibc gives each large array's memory back, and a solver spends a fifth of its time on that.
_ENVIRONMENT |= {"MALLOC_MMAP_THRESHOLD_": str(32 << 20), "MALLOC_TRIM_THRESHOLD_": str(64 << 20)}


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class _CrashError(CalcError):
    """The worker's process ended in the middle of a case."""


class _Report(NamedTuple):
    """Where a worker has got to. `place` is that of its job among those that were sent."""

    job_start: float = 0
    cell_start: float = 0
    place: int = 0
    cell: str = "The notebook"


class Worker:
    """Not multiprocessing, which would run an unguarded script again in each of its children."""

    def __init__(self) -> None:
        self._is_closed = False
        self._start()

    def _start(self) -> None:
        self._scratch = tempfile.TemporaryDirectory(prefix="calclib-", ignore_cleanup_errors=True)
        folder = Path(self._scratch.name)
        self._progress, self._errors = folder / "progress", folder / "errors"
        self._progress.write_bytes(bytes(_LONGEST_REPORT))
        # -P: the files beside the script must not stand in for modules of the same names.
        command = [sys.executable, "-P", str(_SCRIPT), str(self._progress)]
        with self._errors.open("wb") as errors:
            self._process: Any = subprocess.Popen(
                command,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=errors,
                env=os.environ | _ENVIRONMENT,
            )
        self._is_ready, self._sheets = False, 0

    @property
    def pid(self) -> int:
        return self._process.pid

    def ask(
        self,
        name: str,
        *arguments: object,
        timeout: float | None = TIME_LIMIT,
        is_per_cell: bool = False,
    ) -> Any:
        """Calls a method of the worker's Performer."""
        is_spent = self._process.poll() is not None or self._sheets >= _SHEETS_A_PROCESS
        if is_spent and not self._is_closed:
            self._stop()
            self._start()
        is_late, is_done = threading.Event(), threading.Event()

        def keep_time() -> None:
            left = min(timeout or threading.TIMEOUT_MAX, threading.TIMEOUT_MAX)
            while not is_done.wait(left):
                last = self._last_report()
                start = last.cell_start if is_per_cell else last.job_start
                if (left := start + (timeout or 0) - time.time()) > 0:
                    continue
                is_late.set()
                self._process.kill()
                return

        timer = threading.Thread(target=keep_time, daemon=True)
        try:
            if not self._is_ready:  # its start is no part of a case's time
                pickle.load(self._process.stdout)
                self._is_ready = True
            timer.start()
            pickle.dump((name, arguments), self._process.stdin)
            self._process.stdin.flush()
            return pickle.load(self._process.stdout)
        except BaseException as error:
            self._process.kill()
            self._process.wait()
            if not isinstance(error, EOFError | OSError | ValueError | pickle.UnpicklingError):
                raise
            raise self._lost(timeout if is_late.is_set() else None) from None
        finally:
            is_done.set()

    def call(self, function: str, *arguments: object) -> Any:
        """A function of calclib's, by its whole name, as if it ran here."""
        answer, said = self.ask("call", function, str(Path.cwd()), arguments)
        for warning in said:
            warnings.warn(warning, stacklevel=2)
        if isinstance(answer, Exception):
            raise answer
        return answer

    def _last_report(self) -> _Report:
        with suppress(OSError, ValueError):
            line = self._progress.read_bytes().partition(b"\n")[0].decode(errors="replace")
            job_start, cell_start, place, cell = line.split(" ", 3)
            return _Report(int(job_start) / 1e9, int(cell_start) / 1e9, int(place), cell)
        return _Report()

    def _lost(self, limit: float | None) -> CalcError:
        where, said = self._last_report().cell, ""
        with suppress(OSError):
            said = self._errors.read_text(errors="replace").strip().rpartition("\n")[2]
        if not self._is_ready:
            return CalcError(f"A worker would not start: {said}. Reinstall calclib.")
        if limit:
            return CalcError(
                f"{where} was still running after {limit:g} s, and was stopped. "
                "Correct it, or raise --timeout."
            )
        return _CrashError(
            f"{where} ended its process, with exit code {self._process.returncode}. It crashed, "
            "ran out of memory or was killed. Run it in JupyterLab to see why."
        )

    def perform_some(
        self, jobs: Sequence[Job], timeout: float | None
    ) -> dict[int, Outcome | CalcError]:
        """By their places: those that it did in one spell, or else the one that stopped it."""
        try:
            outcomes = self.ask("perform_some", jobs, timeout=timeout)
        except CalcError as error:
            return {self._last_report().place: error}
        self._sheets += sum(len(n.files) > 1 if n else _SHEETS_A_PROCESS for n in outcomes)
        return {place: each for place, each in enumerate(outcomes) if each}

    def perform(self, job: Job, timeout: float | None = TIME_LIMIT) -> Outcome | CalcError:
        return (self.perform_some([job], timeout) or self.perform_some([job], timeout))[0]

    def persist(self, jobs: Sequence[Job], timeout: float | None) -> dict[int, Outcome | CalcError]:
        """Tries once more if the process dies, since that is seldom the case's own doing."""
        found = self.perform_some(jobs, timeout) or self.perform_some(jobs, timeout)
        for place, result in found.items():
            if isinstance(result, _CrashError) and not self._is_closed:
                found[place] = self.perform(jobs[place], timeout)
        return found

    def _stop(self) -> None:
        self._process.kill()
        self._process.wait()
        for pipe in (self._process.stdin, self._process.stdout):
            with suppress(OSError):
                pipe.close()
        self._scratch.cleanup()

    def close(self) -> None:
        self._is_closed = True
        self._stop()


_idle: list[Worker] = []


def warm_up() -> None:
    """Starts a worker now, so that it imports while this process does."""
    if not _idle:
        _idle.append(Worker())


def _taken() -> Worker:
    try:
        return _idle.pop()
    except IndexError:
        return Worker()


@contextmanager
def shared_worker() -> Iterator[Worker]:
    """One that stays warm between calls."""
    worker = _taken()
    try:
        yield worker
    finally:
        _idle.append(worker)


@atexit.register
def close_idle() -> None:
    while _idle:
        _idle.pop().close()


class Pool:
    def __init__(self, size: int, timeout: float | None = TIME_LIMIT) -> None:
        self._workers, self._timeout = [_taken() for _ in range(size)], timeout
        self._waiting: PriorityQueue[tuple[Any, Any]] = PriorityQueue()  # by their numbers
        self._done: SimpleQueue[tuple[int, Outcome | CalcError] | Exception] = SimpleQueue()
        self._in_hand, self._room = 0, 4 * size
        for worker in self._workers:
            threading.Thread(target=self._serve, args=(worker,), daemon=True).start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error_type: object, *_: object) -> None:
        self._next(self._in_hand)
        kept = self._workers[:1] if not (error_type or _idle or self._in_hand) else []
        _idle.extend(kept)
        for worker in self._workers[len(kept) :]:
            worker.close()
        self._waiting.put(_END)

    def _next(self, most: int) -> list[tuple[int, Job]]:
        """Of those that are waiting now."""
        tasks: list[tuple[int, Job]] = []
        with suppress(Empty):
            while len(tasks) < most:
                tasks.append(self._waiting.get_nowait())
        return tasks

    def _serve(self, worker: Worker) -> None:
        """Quick cases go several at a time, since waking the other process costs a tenth of one."""
        count = 1
        try:
            while _END not in (tasks := [self._waiting.get(), *self._next(count - 1)]):
                start = time.monotonic()
                found = worker.persist([job for _, job in tasks], self._timeout)
                pace = (time.monotonic() - start) / len(found)
                count = int(min(SPELL / 2 / (pace or SPELL) + 1, _MOST_AT_ONCE))
                self._room = (2 * count + 2) * len(self._workers)
                for place, task in enumerate(tasks):
                    if place in found:
                        self._done.put((task[0], found[place]))
                    else:
                        self._waiting.put(task)
        except Exception as error:
            self._done.put(error)
        else:
            self._waiting.put(_END)  # for the other threads

    def start_early(self, number: int, job: Job) -> bool:
        """Whether there was room. Its result comes among the `outcomes`."""
        if has_room := self._in_hand < _MOST_EARLY:
            self._waiting.put((number, job))
            self._in_hand += 1
        return has_room

    def outcomes(
        self, jobs: Iterable[tuple[int, Job]]
    ) -> Iterator[tuple[int, Outcome | CalcError]]:
        """As they finish. Few are in hand at a time, so memory does not grow with the batch."""
        waiting = iter(jobs)
        while True:
            for task in islice(waiting, max(self._room - self._in_hand, 0)):
                self._waiting.put(task)
                self._in_hand += 1
            if not self._in_hand:
                return
            try:  # with a time limit, or Windows would not see Ctrl-C
                finished = self._done.get(timeout=0.5)
            except Empty:
                continue
            if isinstance(finished, Exception):
                raise finished
            self._in_hand -= 1
            yield finished

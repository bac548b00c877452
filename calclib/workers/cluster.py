"""The same jobs on dask.distributed. Each dask thread keeps a warm worker of its own.

Only a run shows which files a template reads. So the first case runs here, and what it read
travels with the rest. A result is taken only if it read what this machine has. Any other case
runs here too, and what it read travels from then on.
"""

import math
import pickle
import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from itertools import islice
from pathlib import Path
from typing import Any, Self

from calclib.account import Audit, Place
from calclib.account.digests import calclib_digest
from calclib.errors import CalcError, InputError
from calclib.files import file_stem, read_bytes
from calclib.inputs.sources import CARRIER
from calclib.workers.jobs import Job, Outcome
from calclib.workers.pool import shared_worker

_CONNECT_SECONDS = 15
_WORKER_SECONDS = 120
_PATIENCE_SECONDS = 5  # between asking how many workers there are
_PARCEL_SECONDS = 1
_MOST_BYTES_SHARED = 100_000_000


@dataclass(frozen=True)
class _Parcel:
    """Several jobs as one task, since a task costs dask as much as a quick case does."""

    jobs: list[Job]
    timeout: float | None
    code: str


def _perform(parcel: _Parcel) -> tuple[bytes, float]:
    """The results, packed so that dask need not look through them, and the seconds for each."""
    start, results = time.perf_counter(), list[Outcome | CalcError]()
    if parcel.code != calclib_digest():
        other = "A dask worker has another calclib than this machine. Install the same on all."
        results += [CalcError(other)] * len(parcel.jobs)
    else:
        with shared_worker() as worker:
            results += [worker.persist([job], parcel.timeout)[0] for job in parcel.jobs]
    return pickle.dumps(results), (time.perf_counter() - start) / len(results)


def _named_by(job: Job) -> list[Path]:
    """The files of its own inputs. Of a folder of last issues, that is this case's record."""
    notes = job.parameters.get(CARRIER, {}).values()
    paths = [Path(note[0]) for note in notes if "file" in note[-1]]
    return [each / f"{file_stem(job.case)}.json" if each.is_dir() else each for each in paths]


class Cluster:
    def __init__(self, address: str, timeout: float | None) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError(
                "scheduler: dask is not installed. Install it: pip install distributed."
            ) from None
        try:
            self._client: Any = distributed.Client(
                address, timeout=_CONNECT_SECONDS, set_as_default=False
            )
        except (OSError, ValueError) as error:
            raise InputError(
                f"scheduler: {address} does not answer ({error}). Check that it is running."
            ) from None
        self._distributed, self._timeout = distributed, timeout
        self._shared: dict[str, bytes] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._client.close()

    def _threads(self) -> int:
        try:
            self._client.wait_for_workers(1, timeout=_WORKER_SECONDS)
        except TimeoutError:
            raise CalcError(
                "The scheduler has no workers. Start some, and run this again to resume."
            ) from None
        return max(sum(self._client.nthreads().values()), 1)

    def _here(self, job: Job) -> Outcome | CalcError:
        with shared_worker() as worker:
            result = worker.persist([job], self._timeout)[0]
        place, own = Place(Path(job.folder)), _named_by(job)
        for entry in result.record["read"] if isinstance(result, Outcome) else ():
            path = place.path_of(entry["path"])
            if entry["as"] in ("data", "shown") and path.is_file() and path not in own:
                room = _MOST_BYTES_SHARED - sum(map(len, self._shared.values()))
                self._shared |= {str(path): read_bytes(path)} if path.stat().st_size < room else {}
        return result

    def _vetted(self, job: Job, result: Outcome | CalcError) -> Outcome | CalcError:
        if not isinstance(result, Outcome):
            return result
        is_sound = not result.record["message"] and Audit().is_all_the_same(
            result.record, Place(Path(job.folder))
        )
        return result if is_sound else self._here(job)

    def _submitted(self, jobs: Iterable[Job]) -> Any:
        read = cache(read_bytes)  # so a logo travels once in a parcel, as the template does
        loaded = [
            replace(
                job,
                attachments=self._shared | {str(p): read(p) for p in _named_by(job) if p.is_file()},
                home=str(Place(Path()).home),
            )
            for job in jobs
        ]
        parcel = _Parcel(loaded, self._timeout, calclib_digest())
        return self._client.submit(_perform, parcel, pure=False)

    def start_early(self, number: int, job: Job) -> bool:
        return False

    def outcomes(
        self, jobs: Iterable[tuple[int, Job]]
    ) -> Iterator[tuple[int, Outcome | CalcError]]:
        """dask runs a parcel again if the worker that had it is lost."""
        waiting, size, threads, counted_at = iter(jobs), 1, 0, -math.inf
        running: dict[Any, dict[int, Job]] = {}
        for number, job in islice(waiting, 1):
            yield number, self._here(job)
        while True:
            if time.monotonic() > counted_at + _PATIENCE_SECONDS:
                threads, counted_at = self._threads(), time.monotonic()
            while len(running) < 2 * threads and (parcel := dict(islice(waiting, size))):
                running[self._submitted(parcel.values())] = parcel
            if not running:
                return
            try:
                with self._client.as_current():
                    wait = self._distributed.wait
                    done = wait(list(running), _PATIENCE_SECONDS, "FIRST_COMPLETED").done
            except TimeoutError:
                continue
            for future in done:
                parcel = running.pop(future)
                try:
                    packed, pace = future.result()
                    results = pickle.loads(packed)
                    size = max(min(int(_PARCEL_SECONDS / max(pace, 1e-3)), 4 * size), 1)
                except Exception as error:  # dask has many of its own
                    lost = CalcError(
                        f"The cluster could not run it: {type(error).__name__}: {error}. "
                        "Run this again to resume."
                    )
                    results = [lost] * len(parcel)
                for (number, job), result in zip(parcel.items(), results, strict=True):
                    yield number, self._vetted(job, result)

"""A table of cases, each run on its own so that a bad row stops no other."""

import datetime
import json
import site
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from calclib.account import Audit, Place
from calclib.account.digests import calclib_digest
from calclib.account.places import without_whole_paths
from calclib.batches.case_table import Announce, Reading, read_table
from calclib.batches.entries import Entry, awaited_by, files_of, summary_row
from calclib.batches.overview import About
from calclib.batches.summary import Summary
from calclib.errors import CalcError, InputError
from calclib.export.case_files import CaseFiles
from calclib.export.formats import FORMATS, read_formats
from calclib.files import digest, file_stem, read_bytes, remove_abandoned, stem_in
from calclib.inputs.declared import unknown_input
from calclib.inputs.tables import path_in
from calclib.inventories.maps import read_map
from calclib.inventories.rows import TableCase
from calclib.output_folder import OutputFolder, Owner
from calclib.progress import Meter
from calclib.runs.folder_lock import held_for_batch
from calclib.runs.single import Case, job_for, owner_of, rested_on, settled
from calclib.runs.summary_files import SUMMARY_FILES, clear_summary
from calclib.runs.templates import Template, load_template
from calclib.sheet.blocks import Json
from calclib.shelf import Shelf
from calclib.workers.cluster import Cluster
from calclib.workers.jobs import TIME_LIMIT, Job, Outcome
from calclib.workers.pool import Pool, cores

if TYPE_CHECKING:
    import pandas as pd

# Told each record as it is made, and how many there will be.
Progress = Callable[[Json, int], None]
_KEPT_AS_IT_IS = str | int | float | datetime.date | datetime.time | None


def batch(
    template: str | Path,
    cases: "str | Path | pd.DataFrame",
    inputs: Mapping[str, Any] | None = None,
    output: str | Path = "outputs",
    *,
    jobs: int | None = None,
    formats: str | Iterable[str] = FORMATS,
    results_only: bool = False,
    sheets: Literal["all", "attention"] = "all",
    progress: Progress | None = None,
    worksheet: str | None = None,
    carry: Collection[str] = (),
    timeout: float | None = TIME_LIMIT,
    fresh: bool = False,
    scheduler: str | None = None,
    strict: bool = False,
    announce: Announce | None = None,
    map: str | Path | Mapping[str, Any] | None = None,
) -> "pd.DataFrame":
    """Run a case for each row and return the summary. `inputs` sets what the table leaves out.

    With `sheets="attention"`, only the cases that fail get sheets.
    With `strict`, a pass that has conditions is invalid. `announce` is told how the table was read.
    `map` is a map's file, or its contents, for a table whose columns are not the inputs' names.
    The summary's attrs["resumed"] counts the cases that an earlier run had already finished.
    """
    options = Options(
        jobs,
        formats,
        results_only,
        worksheet,
        carry,
        timeout,
        fresh,
        scheduler,
        strict,
        map,
        sheets,
    )
    with (
        Meter(is_wanted=progress is None) as meter,
        finished(template, cases, inputs, output, options, meter, progress, announce) as run,
    ):
        table = run.summary.frame()
    table.attrs["resumed"] = run.resumed
    return table


@dataclass(frozen=True)
class Options:
    jobs: int | None = None
    formats: str | Iterable[str] = FORMATS
    results_only: bool = False
    worksheet: str | None = None
    carry: Collection[str] = ()
    timeout: float | None = TIME_LIMIT
    fresh: bool = False
    scheduler: str | None = None
    strict: bool = False
    map: str | Path | Mapping[str, Any] | None = None
    sheets: str = "all"

    def __post_init__(self) -> None:
        if self.sheets not in ("all", "attention"):
            raise InputError(f"sheets: '{self.sheets}' is not offered. Choose all or attention.")
        if self.results_only and self.sheets != "all":
            raise InputError("sheets: a batch for results only makes none. Leave one option out.")

    def runner(self, cases: int) -> Pool | Cluster:
        if self.scheduler:
            return Cluster(self.scheduler, self.timeout)
        return Pool(min(self.jobs or cores(), cases), self.timeout)


@contextmanager
def finished(
    template: str | Path,
    cases: "str | Path | pd.DataFrame",
    inputs: Mapping[str, Any] | None,
    output: str | Path,
    options: Options,
    meter: Meter,
    progress: Progress | None = None,
    announce: Announce | None = None,
) -> Iterator["Batch"]:
    """The batch once it has run, with its summary still on disk and not in memory."""
    loaded, folder, shared = load_template(template), Path(output), dict(inputs or {})
    wanted = () if options.results_only else ("ipynb", *read_formats(options.formats))
    if unknown := [unknown_input(n, loaded.inputs) for n in shared if n not in loaded.inputs]:
        raise InputError("\n".join(unknown))
    plan = None if options.map is None else read_map(options.map, loaded.inputs)
    carry = [options.carry] if isinstance(options.carry, str) else options.carry
    table = read_table(cases, loaded.inputs, shared, plan, options.worksheet, carry)
    summaries = [(folder / name).resolve() for name in SUMMARY_FILES]
    if isinstance(cases, str | Path) and Path(cases).resolve() in summaries:
        raise InputError(f"The summary would replace {cases}. Choose another output folder.")
    table.tell(announce)
    about = About(
        loaded.name,
        loaded.title,
        table.notes,
        {name: each.description for name, each in loaded.inputs.items()},
        table.shown,
        bool(plan and plan.show),
        ("calclib export CASE.json" + f' --template "{loaded.path.name}"' * (not loaded.is_shipped))
        * (options.results_only or options.sheets != "all"),
    )
    with ExitStack() as stack:
        run = Batch(loaded, table, folder, wanted, options, meter, progress, stack)
        with held_for_batch(folder, run.stems), options.runner(len(table.cases)) as runner:
            files = [each for each in (options.map, cases) if isinstance(each, str | Path)]
            run.prepare(list(map(path_in, files)), runner)
            run.perform(runner)
            run.summarise(about)
        yield run


@dataclass(frozen=True)
class _Slot:
    """A row while it waits. Its job is without the template's text, which all jobs share."""

    number: int
    stem: str
    owner: Owner
    entry: Entry
    job: Job | None = None


class Batch:
    """Whatever it has for each row is on a shelf, so its memory does not grow with the table."""

    summary: Summary

    def __init__(
        self,
        template: Template,
        table: Reading,
        folder: Path,
        formats: tuple[str, ...],
        options: Options,
        meter: Meter,
        progress: Progress | None,
        stack: ExitStack,
    ) -> None:
        self._template, self._rows, self._folder = template, table.cases, folder
        self._formats, self._options = formats, options
        self._if_failing = options.sheets == "attention"
        self._meter, self._progress, self._stack = meter, progress, stack
        self.stems: Shelf[str] = self._shelf()
        self._pending: Shelf[_Slot] = self._shelf()
        self._running: dict[int, _Slot] = {}
        self._entries: Shelf[Entry] = self._shelf()
        self.resumed, self._has_places = 0, table.has_places
        self._taken: Shelf[int] = self._shelf()  # by each stem, the last number put after it
        self._name_files(table.names)

    def _shelf(self) -> Shelf[Any]:
        return self._stack.enter_context(closing(Shelf[Any]()))

    def _name_files(self, names: Sequence[str]) -> None:
        """Names that differ even where the file system ignores letter case."""
        for name in SUMMARY_FILES:
            self._taken.put(Path(name).stem, 1)
        self._meter.begin("Reading", len(self._rows))
        with OutputFolder(self._folder) as output:
            for number, name in enumerate(names):
                stem = first = stem_in(self._folder, name)
                count = self._taken.get(first.casefold()) or 1
                while self._taken.get(stem.casefold()):
                    count += 1
                    stem = stem_in(self._folder, f"{file_stem(name, None)}~{count}")
                output.require_free(stem, self._template.name, name)
                self._taken.put(stem.casefold(), 1)
                self._taken.put(first.casefold(), count)
                self.stems.put(number, stem)
                self._meter.advance()

    def prepare(self, files: Sequence[Path], runner: Pool | Cluster) -> None:
        """Checks every row and reports the bad ones, before any result is written.

        Older files go now, so that an interrupted batch leaves nothing old among the new.
        """
        self._output = self._stack.enter_context(OutputFolder(self._folder))
        self._given, place = self._output.account_of(files), Place.of(self._folder)
        source = [*self._given][-1:]
        self._summary_owner = replace(
            owner_of(self._template, self._rows[0], place, source), case=""
        )
        clear_summary(self._output, self._summary_owner, has_places=self._has_places)
        remove_abandoned(self._folder)
        self._meter.begin("Checking", len(self._rows))
        for number, (row, stem) in enumerate(zip(self._rows, self.stems, strict=True)):
            carried = {
                title: cell if isinstance(cell, _KEPT_AS_IT_IS) else str(cell)
                for title, cell in row.carried.items()
            }
            entry = Entry({}, carried, {}, row.causes, row.place)
            slot = _Slot(number, stem, owner_of(self._template, row, place, source), entry)
            try:
                self._admit(slot, row, runner)
            except CalcError as error:  # its old files stay, and the summary overrules them
                self._report(slot, self._failure(slot, error), [])
            self._meter.advance()
        self._output.tidy()

    def _admit(self, slot: _Slot, row: TableCase, runner: Pool | Cluster) -> None:
        files, rests_on = self._files(slot), rested_on(self._template, row.typed)
        files.spare(*rests_on)
        try:
            files.spare(*rests_on, lambda stem: bool(self._taken.get(stem.casefold())))
            job = row.refusal or job_for(
                self._template, row, self._formats, strict=self._options.strict, folder=self._folder
            )
        except CalcError as error:
            job = error
        if isinstance(job, Job) and not self._options.fresh and self._resume(slot, job):
            return
        files.clear_for(self._template.path, self._formats)
        if not isinstance(job, Job):
            self._finish(slot, job)
            return
        job = replace(job, is_managed=True, if_failing=self._if_failing)
        slot = replace(slot, job=replace(job, notebook=""))
        if runner.start_early(slot.number, job):
            self._running[slot.number] = slot
        else:
            self._pending.put(slot.number, slot)

    def _files(self, slot: _Slot) -> CaseFiles:
        return CaseFiles(self._output, slot.stem, slot.owner)

    def _outcome(self, slot: _Slot, result: Outcome | CalcError) -> Outcome:
        return settled(result, self._template, Case(slot.owner.case, {}))

    def _failure(self, slot: _Slot, error: CalcError) -> Json:
        record = self._outcome(slot, error).record
        folders = self._folder, self._template.home
        return record | {"message": without_whole_paths(record["message"], folders)}

    @cached_property
    def _software(self) -> str:
        """The template, calclib, and every installed package by its version."""
        folders = [*site.getsitepackages(), site.getusersitepackages()]
        installed = sorted(p.name for each in folders for p in Path(each).glob("*.dist-info"))
        return digest(
            json.dumps([self._template.text, self._template.name, calclib_digest(), installed])
        )

    def _fingerprint(self, job: Job) -> str:
        facts = [self._software, job.case, job.parameters, job.read, job.strict]
        return digest(json.dumps(facts))

    def _resume(self, slot: _Slot, job: Job) -> bool:
        """If it was made from just this, nothing that it read has changed, and nor has a file."""
        line = self._output.line(slot.stem)
        wanted = () if self._if_failing and line.get("status") != "fail" else job.formats
        if (
            "fingerprint" not in line
            or line["fingerprint"] != self._fingerprint(job)
            or not line["files"].keys() >= {"json", *wanted}
            or not all(self._output.is_as_written(slot.stem, each) for each in line["files"])
        ):
            return False
        record = json.loads(read_bytes(self._output.file(slot.stem, "json")))
        is_seen = all(each["as"] != "program" for each in record["read"])
        if not (is_seen and Audit().is_all_the_same(record, Place(Path(job.folder)))):
            return False
        self._output.amend(slot.stem, given=self._given, owner=slot.owner.listed)
        self.resumed += 1
        self._report(slot, record, list(line["files"]))
        return True

    def perform(self, runner: Pool | Cluster) -> None:
        def jobs() -> Iterator[tuple[int, Job]]:
            for slot in self._pending:
                assert slot.job
                self._running[slot.number] = slot
                yield slot.number, replace(slot.job, notebook=self._template.text)

        left = len(self._pending) + len(self._running)
        self._meter.begin("Finished", len(self._rows), len(self._rows) - left)
        for number, result in runner.outcomes(jobs()):
            self._finish(self._running.pop(number), result)
            self._meter.advance()

    def _finish(self, slot: _Slot, result: Outcome | CalcError) -> None:
        files, outcome = self._files(slot), self._outcome(slot, result)
        # One that did not finish has no account of what it read, so it is always tried again.
        is_whole = slot.job and not outcome.record["message"]
        fingerprint = self._fingerprint(slot.job) if slot.job and is_whole else ""
        try:
            facts = {
                "fingerprint": fingerprint,
                "given": self._given,
                "status": outcome.record["status"],
            }
            files.store(outcome.record, outcome.files, self._template.home, **facts)
        except CalcError as error:
            self._report(slot, self._failure(slot, error), [])
        else:
            self._report(slot, outcome.record, list(outcome.files))

    def _report(self, slot: _Slot, record: Json, extensions: list[str]) -> None:
        entry = replace(
            slot.entry,
            row=summary_row(record),
            files=files_of(slot.stem, extensions),
            causes=awaited_by(record) or slot.entry.causes,
        )
        self._entries.put(slot.number, entry, entry.severity)
        if self._progress:
            self._progress(record, len(self._rows))

    def summarise(self, about: About) -> None:
        self._meter.begin("Writing the summaries.", 0)
        self.summary = Summary(self._entries)
        self.summary.write(self._output, self._summary_owner, about)

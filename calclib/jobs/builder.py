"""Runs what is out of date, each as soon as what it links to is ready, and binds the package."""

import datetime
import graphlib
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import chdir, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Self

from calclib.account import Place
from calclib.account.digests import Json, calclib_digest
from calclib.account.staleness import taken_as_current
from calclib.batches.batch_run import Options, finished
from calclib.batches.entries import VERDICTS
from calclib.errors import CalcError, InputError
from calclib.export.case_files import CaseFiles
from calclib.export.formats import EVERY_FORMAT, FORMATS
from calclib.export.record_file import EXIT_STATUS, exit_status
from calclib.files import remove_abandoned
from calclib.inputs import is_setting
from calclib.jobs.issues import restore_outputs
from calclib.jobs.job_file import Calc, Plan
from calclib.jobs.state import OUTPUTS, PACKAGE, SUMMARIES, Build, records_of
from calclib.jobs.survey import Survey, draft_after
from calclib.output_folder import OutputFolder, Owner
from calclib.progress import Meter
from calclib.review import Part, Revision, package
from calclib.runs.folder_lock import held_for_batch
from calclib.runs.single import Case, job_for, owner_of, settled
from calclib.sheet.checks import verdict_of
from calclib.workers.jobs import Job, Outcome

UNFINISHED = (2, 3)  # exit statuses


@contextmanager
def surveyed(plan: Plan, issuing: str = "") -> Iterator[Survey]:
    """With the folder held, so that nothing else writes to it."""
    if not plan.outputs.exists():
        restore_outputs(plan.folder)
    with held_for_batch(plan.outputs, plan.calcs), OutputFolder(plan.outputs) as output:
        yield Survey(plan, output, issuing)


class Builder:
    def __init__(self, survey: Survey, say: Callable[[str], None], options: Options) -> None:
        self._survey, self._plan, self._output = survey, survey.plan, survey.output
        self._say, self._options = say, options
        self._place = Place.of(self._output.path)
        self._given = self._output.account_of([self._plan.path])
        # What no record accounts for, so that `recheck` can tell when it has been edited.
        named = (p for p in self._plan.sources if p.suffix != ".ipynb" and p.exists())
        self._named = self._output.account_of(named)
        self._ran: list[str] = []
        self._unfinished: set[str] = set()
        self._running: dict[int, tuple[Calc, Json]] = {}
        self._singles, self._batches = deque[Calc](), deque[Calc]()

    def build(self, entry: Json | None = None) -> Build:
        """`entry` is what the history is to say of this build, if it is an issue."""
        survey, output = self._survey, self._output
        for name in survey.leftovers():
            self._set_aside(output, name, "no longer in the job")
            output.amend(name, job={})
        self._stale, self._waiting = survey.look(survey.reasons)
        is_due = entry or self._stale or survey.package_reasons()
        # Old files go first, so that a build that is killed leaves no old PASS among the new.
        if is_due:
            self._take_over(output, PACKAGE)
            output.make_way(PACKAGE, Owner(PACKAGE, self._title, survey.revision), ["pdf"])
            output.amend(PACKAGE, job={})
        for name in self._stale:
            self._clear(self._plan.calcs[name])
        with taken_as_current(survey.current):
            self._run_all()
        for name in self._plan.calcs:
            output.amend(name, given=self._given)
        if is_due:
            self._bind(entry)
        # Even if nothing was due, job.yaml may have been edited, in a comment or in its layout.
        facts = output.line(PACKAGE)["job"]
        facts["outcome"]["takers"] = self._plan.takers
        sources = {self._place.name_of(path): each for path, each in self._plan.sources.items()}
        output.amend(PACKAGE, job=facts | {"sources": sources}, given=self._named)
        remove_abandoned(output.path)
        output.tidy()
        return Build(output.file(PACKAGE, "pdf"), **facts["outcome"], ran=self._ran)

    @property
    def _title(self) -> str:
        return str(self._plan.title.get("project", "Calculation package"))

    def _set_aside(self, output: OutputFolder, stem: str, reason: str) -> None:
        paths = [output.file(stem, each) for each in ("json", *EVERY_FORMAT, "ipynb")]
        is_batch = output.line(stem).get("job", {}).get("batch")
        for path in filter(Path.exists, [output.path / stem] if is_batch else paths):
            output.set_aside(path, reason)

    def _take_over(self, output: OutputFolder, stem: str) -> None:
        """A draft, or a revision that `issued` holds, need not be kept in `superseded` too."""
        issued, line = self._survey.issued, output.line(stem)
        if owner := line.get("owner"):
            mark = line.get("job", {}).get("revision", owner[2]) if stem == PACKAGE else owner[2]
            if mark in ("", *issued, *map(draft_after, issued), self._survey.revision):
                output.amend(stem, owner=[*owner[:2], self._survey.revision, *owner[3:]])

    def _typed(self, calc: Calc) -> Json:
        survey, inputs = self._survey, calc.template.inputs
        marks = {"revision": survey.revision}
        if survey.last_issue:
            last = survey.last_issue / OUTPUTS / self._plan.output_of(calc.name).name
            marks["previous_issue"] = str(last) * last.exists()
        return {n: each for n, each in marks.items() if each and is_setting(inputs[n])} | calc.typed

    def _files(self, calc: Calc) -> CaseFiles:
        case = Case(calc.name, self._typed(calc))
        owner = owner_of(calc.template, case, self._place, list(self._given))
        return CaseFiles(self._output, calc.name, owner)

    def _clear(self, calc: Calc) -> None:
        output, name = self._output, calc.name
        if not calc.batch:
            self._take_over(output, name)
            self._files(calc).clear_for(calc.template.path, FORMATS)
        output.amend(name, job=self._survey.facts(calc, with_links=False))

    def _run_all(self) -> None:
        calcs = self._plan.calcs
        self._sorter = graphlib.TopologicalSorter({n: each.after for n, each in calcs.items()})
        self._sorter.prepare()
        while self._sorter.is_active():
            self._admit()
            if self._singles:
                with self._options.runner(len(self._stale | self._waiting)) as runner:
                    for number, result in runner.outcomes(self):
                        self._finish(*self._running.pop(number), result)
            elif self._batches:
                self._run_batch(self._batches.popleft())

    def _admit(self) -> None:
        """Takes up those whose links are all ready. One whose values did not move is left."""
        while ready := self._sorter.get_ready():
            for calc in (self._plan.calcs[name] for name in ready):
                if calc.name not in self._stale:
                    if not self._has_moved(calc):
                        self._done(calc, is_whole=True)
                        continue
                    self._clear(calc)
                (self._batches if calc.batch else self._singles).append(calc)

    def _has_moved(self, calc: Calc) -> bool:
        is_blocked = not self._unfinished.isdisjoint(calc.after)
        return is_blocked or bool(calc.name in self._waiting and self._survey.reasons(calc))

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> tuple[int, Job]:
        """A runner asks again after each result, by when more may be ready."""
        self._admit()
        while self._singles:
            calc = self._singles.popleft()
            facts, case = self._survey.facts(calc), Case(calc.name, self._typed(calc))
            try:
                if broken := [name for name in calc.after if name in self._unfinished]:
                    raise InputError(f"It takes values from {broken[0]}, which did not finish.")
                job = job_for(calc.template, case, FORMATS, folder=self._output.path)
            except CalcError as error:
                self._finish(calc, facts, error)
                self._admit()
            else:
                number = max(self._running, default=0) + 1
                self._running[number] = calc, facts
                return number, job
        raise StopIteration

    def _finish(self, calc: Calc, facts: Json, result: Outcome | CalcError) -> None:
        outcome = settled(result, calc.template, Case(calc.name, {}))
        record, files = outcome.record, self._files(calc)
        record |= {} if self._unfinished.isdisjoint(calc.after) else {"left_out": "NOT RUN"}
        facts |= {"is_whole": not record["message"], "status": record["status"]}
        files.clear_for(calc.template.path, FORMATS)  # again: someone may have saved one meanwhile
        files.store(record, outcome.files, calc.template.home, job=facts, given=self._given)
        self._ran.append(calc.name)
        self._say(f"{calc.name}: {_verdict(record)}")
        self._done(calc, is_whole=facts["is_whole"])

    def _run_batch(self, calc: Calc) -> None:
        """Its rows themselves refuse a link to a record that did not finish."""
        facts, folder = self._survey.facts(calc), self._plan.output_of(calc.name)
        with OutputFolder(folder) as inner:
            for line in list(inner.lines()):
                self._take_over(inner, line["stem"])
        how = dict(calc.batch)
        given = calc.template.path, how.pop("cases"), self._typed(calc), folder
        options, meter = replace(self._options, **how), Meter(is_wanted=False)
        with chdir(self._plan.folder), finished(*given, options, meter) as run:
            stems, counts = [*run.stems, *SUMMARIES], run.summary.verdicts
        with OutputFolder(folder) as inner:
            for stem in {line["stem"] for line in inner.lines()}.difference(stems):
                self._set_aside(inner, stem, "no longer in the table")
            rows = {stem: inner.line(stem)["files"] for stem in stems}
        is_whole, status = exit_status(counts) not in UNFINISHED, min(counts, key=VERDICTS.index)
        facts |= {"is_whole": is_whole, "status": status, "rows": rows}
        self._output.amend(calc.name, job=facts)
        self._ran.append(calc.name)
        self._say(f"{calc.name}: {', '.join(f'{n} {each}' for each, n in counts.items() if n)}.")
        self._done(calc, is_whole=is_whole)

    def _done(self, calc: Calc, *, is_whole: bool) -> None:
        if is_whole:
            self._survey.current.update(records_of(self._output, calc.name))
        else:
            self._unfinished.add(calc.name)
        self._sorter.done(calc.name)

    def _bind(self, entry: Json | None) -> None:
        plan, survey, output = self._plan, self._survey, self._output
        parts = [
            Part(
                name,
                plan.documents.get(name) or plan.output_of(name),
                title,
                name in plan.documents,
            )
            for name, title in plan.titles.items()
        ]
        history = [Revision(n["revision"], n["date"], n["reason"]) for n in survey.history]
        if entry and not self._unfinished:
            history.append(Revision(entry["revision"], entry["date"], entry["reason"]))
        elif history or entry:
            mark = f"draft of {survey.revision}" if entry else survey.revision
            history.append(Revision(mark, str(datetime.date.today()), "Not issued"))
        last = survey.last_issue and survey.last_issue / f"{PACKAGE}.pdf"
        target, previous = output.file(PACKAGE, "pdf"), last if last and last.exists() else None
        records = package(parts, target, self._title, history=history, previous=previous)
        output.read_journal()
        status = exit_status(each["status"] for each in records)
        facts = survey.package_facts() | {
            "is_whole": status not in UNFINISHED and not survey.edited_meanwhile(),
            "calclib": calclib_digest(),
            "revision": survey.revision,
            "history": survey.history + [entry] * bool(entry),
            "outcome": {
                "verdicts": {name: output.line(name)["job"]["status"] for name in plan.calcs},
                "exit_status": status,
                "remarks": [line for each in records for line in _remarks(each)],
            },
        }
        output.amend(PACKAGE, job=facts)


def _verdict(record: Json) -> str:
    if record["message"]:
        return f"{record.get('left_out') or record['status'].upper()}."
    return ". ".join(verdict_of(record["checks"], record.get("conditions", ())))


def _remarks(record: Json) -> Iterator[str]:
    lines = record["message"].splitlines()
    lines += [f"Condition: {each['text']}" for each in record.get("conditions", ())]
    lines += [f"Warning: {each}" for each in record["warnings"]]
    if lines or EXIT_STATUS[record["status"]]:
        yield "\n  ".join([f"{record['case']}: {_verdict(record)}", *lines])

"""Building a job, asking after it and issuing it. Each imports the rest only if it has work."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from calclib.errors import InputError
from calclib.jobs.state import ISSUE_FILE, PACKAGE, Build, folder_of, unchanged_build
from calclib.output_folder import OutputFolder
from calclib.workers.jobs import TIME_LIMIT
from calclib.workers.pool import warm_up

Announce = Callable[[str], None]


def build(
    job: str | Path = ".",
    *,
    jobs: int | None = None,
    timeout: float | None = TIME_LIMIT,
    scheduler: str | None = None,
    announce: Announce | None = None,
) -> Build:
    """Run what is out of date in a job, and bind its package. `announce` is told each step."""
    folder, say = _open_job(job), announce or (lambda line: None)
    if done := unchanged_build(folder):
        _say_takers(done.takers, say)
        return done
    warm_up()
    from calclib.batches.batch_run import Options
    from calclib.jobs.builder import Builder, surveyed
    from calclib.jobs.job_file import Plan

    plan = Plan(folder)
    _say_takers(plan.takers, say)
    with surveyed(plan) as survey:
        return Builder(survey, say, Options(jobs, timeout=timeout, scheduler=scheduler)).build()


def issue(
    revision: str,
    reason: str,
    job: str | Path = ".",
    *,
    jobs: int | None = None,
    timeout: float | None = TIME_LIMIT,
    scheduler: str | None = None,
    announce: Announce | None = None,
) -> Build:
    """Build a job as that revision, and keep it in issued/. An incomplete one is not kept."""
    folder, say = _open_job(job), announce or (lambda line: None)
    warm_up()
    from calclib.batches.batch_run import Options
    from calclib.jobs.builder import UNFINISHED, Builder, surveyed
    from calclib.jobs.issues import keep, new_entry
    from calclib.jobs.job_file import Plan

    plan = Plan(folder)
    entry = new_entry(plan.folder, revision, reason, plan.revision)
    _say_takers(plan.takers, say)
    with surveyed(plan, revision) as survey:
        options = Options(jobs, timeout=timeout, scheduler=scheduler)
        done = Builder(survey, say, options).build(entry)
        if done.exit_status in UNFINISHED:
            return done
        return replace(done, package=keep(survey, entry) / done.package.name)


def status(job: str | Path = ".") -> dict[str, list[str]]:
    """What is out of date, each with its reasons. It runs nothing and writes nothing."""
    if unchanged_build(folder := _open_job(job)):
        return {}
    from calclib.jobs.job_file import Plan
    from calclib.jobs.survey import Survey

    plan = Plan(folder)
    with OutputFolder(plan.outputs) as output:
        survey = Survey(plan, output)
        if survey.last_issue and not plan.outputs.exists():
            return {
                PACKAGE: [
                    f"it has not been built here. A build starts from issue {survey.issued[-1]}"
                ]
            }
        stale, waiting = survey.look(survey.reasons)
        found = {name: ["its files are no longer the job's"] for name in survey.leftovers()}
        for name in filter((stale | waiting).get, plan.order):
            found[name] = stale.get(name) or [f"it takes values from {', '.join(waiting[name])}"]
        reasons = ["its sheets are out of date"] if found else survey.package_reasons()
    return found | ({PACKAGE: reasons} if reasons else {})


def _open_job(job: str | Path) -> Path:
    if ((folder := folder_of(job)) / ISSUE_FILE).exists():
        raise InputError(
            f"{folder} is an issue, and is kept as it is. Check it with 'calclib recheck', or "
            f"work in a copy of it without its {ISSUE_FILE}."
        )
    return folder


def _say_takers(takers: dict[str, list[str]], say: Announce) -> None:
    by_takers: dict[str, list[str]] = {}
    for name, each in takers.items():
        by_takers.setdefault(", ".join(each), []).append(name)
    for calcs, names in by_takers.items():
        say(f"{', '.join(names)}: taken by {calcs}.")

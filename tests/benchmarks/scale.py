"""Batches at an owner's scale: python -m tests.benchmarks.scale [sheets] [results] [cluster]

sheets   10,000 culverts with PDFs (about 5 GB of files)
results  100,000 culverts for results alone, through a map
cluster  a case on a local dask cluster, beside a local worker

In the first two a worker is killed, and then the parent. The same command then resumes, and every
row must have its files. --rows N makes a trial of any size, and --folder DIR keeps the files.
"""

import argparse
import csv
import json
import random
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path

import openpyxl
import psutil
from playwright.sync_api import sync_playwright

MAP = """\
missing: [-1]
keep: {Material: [CSP]}
case: Id
inputs:
  span: {column: Diameter, unit: in}
  cover: {column: Fill, unit: ft}
  corrugation: {value: 2-2/3x1/2}
  thickness: {column: Wall, unit: in, optional: true}
"""


def inventory(folder, count, unrated=0.0):
    """All rows differ. A share of them is skipped, and as many are incomplete."""
    chance = random.Random(1)
    with (folder / "inventory.csv").open("w", newline="") as file:
        rows = csv.writer(file)
        rows.writerow(["Id", "Road", "Material", "Diameter", "Fill", "Wall", "Lat", "Long"])
        for n in range(count):
            material = "HDPE" if chance.random() < unrated else "CSP"
            fill = -1 if chance.random() < unrated else round(1 + chance.expovariate(0.2), 4)
            wall = chance.choice(["", 0.064, 0.079, 0.109])
            place = [round(middle + chance.random(), 5) for middle in (44, -73)]
            span = round(chance.uniform(18, 72), 4)
            rows.writerow([f"C{n}", f"Route {n % 90}", material, span, fill, wall, *place])
    (folder / "map.yaml").write_text(MAP)


def megabytes(process):
    with suppress(psutil.Error):
        return process.memory_info().rss / 1e6
    return 0


def watched(folder, command, kills):
    """Runs it, killing a worker and then the parent at those counts of finished cases.

    Returns the exit status, and samples of: cases finished, the parent's MB, a worker's MB.
    """
    journal, samples, kills = folder / "out" / ".calclib-journal", [], list(kills)
    with (folder / "log.txt").open("a") as log:
        parent, lines, read_to = psutil.Popen(command, cwd=folder, stdout=log, stderr=log), 0, 0
    try:
        while parent.poll() is None:
            with suppress(OSError), journal.open("rb") as file:
                file.seek(read_to)
                lines, read_to = lines + file.read().count(b"\n"), file.tell()
            with suppress(psutil.Error):
                workers = parent.children()
                samples.append((lines, megabytes(parent), max(map(megabytes, workers), default=0)))
                if kills and lines >= kills[0]:
                    (workers[0] if len(kills) == 2 else parent).kill()
                    del kills[0]
                    if not kills:
                        left = psutil.wait_procs(workers, 30)[1]
                        assert all(each.status() == psutil.STATUS_ZOMBIE for each in left), left
            time.sleep(0.2)
    finally:
        with suppress(psutil.Error):
            parent.kill()
    assert not kills, "the batch ended before it could be killed"
    return parent.wait(), samples


def memory(samples, last):
    """The most in each fifth of the cases."""
    fifths = [[s for s in samples if min(5 * s[0] // last, 4) == n and s[0]] for n in range(5)]
    for place, who in (1, "parent"), (2, "a worker"):
        figures = " ".join(f"{max(s[place] for s in each):.0f}" if each else "-" for each in fifths)
        print(f"  {who}: {figures} MB by fifths; {max(s[place] for s in samples):.0f} MB at most")


def killed_and_resumed(folder, count, extensions, *options):
    inventory(folder, count, unrated=0.02 if extensions == ["json"] else 0)
    command = [sys.executable, "-m", "calclib", "batch", "culvert_thrust", "inventory.csv"]
    command += ["--map", "map.yaml", "-o", "out", *options]
    out, start = folder / "out", time.perf_counter()
    _, before = watched(folder, command, [count // 10, count // 5])
    journal = (out / ".calclib-journal").read_text()
    whole = len(re.findall(r'"status": "(?:pass|conditional|fail)"}', journal))
    status, after = watched(folder, command, [])
    seconds = time.perf_counter() - start
    assert f"\n{whole} already finished" in (folder / "log.txt").read_text(), "cases were run twice"
    with (out / "summary.csv").open(encoding="utf-8-sig") as file:
        rows = {row["case"]: row["status"] for row in csv.DictReader(file)}
    statuses = Counter(rows.values())
    assert (list(rows), statuses["error"]) == ([f"C{n}" for n in range(count)], 0), statuses
    for case, said in rows.items():
        assert json.loads((out / f"{case}.json").read_bytes())["status"] == said
        if said in ("pass", "conditional", "fail"):
            assert all((out / f"{case}.{each}").stat().st_size for each in extensions)
    print(f"{count} culverts as {', '.join(extensions)}: {seconds:.0f} s, exit status {status}")
    print(f"  {dict(statuses)}; {whole} were kept from before the kill, and none was lost")
    memory(before + after, statuses["pass"] + statuses["conditional"] + statuses["fail"])
    opened(out, count)


def opened(out, count):
    book = openpyxl.load_workbook(out / "summary.xlsx", read_only=True)
    assert sum(1 for _ in book.active.iter_rows(max_col=1)) == count + 1
    assert len(json.loads((out / "summary.geojson").read_bytes())["features"]) == count
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for scripts in True, False:
            page = browser.new_context(offline=True, java_script_enabled=scripts).new_page()
            page.set_default_timeout(600_000)
            start = time.perf_counter()
            page.goto((out / "index.html").as_uri())
            shown, loaded = (
                page.evaluate("document.querySelectorAll('tbody tr').length"),
                time.perf_counter(),
            )
            assert shown == (min(count, 200) if scripts else count)
            words = f"opens in {loaded - start:.1f} s with scripts {'on' if scripts else 'off'}"
            if scripts:
                page.click("th button:text-is('Case')")
                assert page.locator("tbody td").first.inner_text() == "C0"
                words += f", and sorts in {time.perf_counter() - loaded:.1f} s"
            print(f"  the index, of {(out / 'index.html').stat().st_size / 1e6:.0f} MB, {words}")
            page.context.close()


def processor_seconds():
    """By kind of process: this one, dask's own, and those that run the notebooks."""
    spent = Counter({"parent": time.process_time()})
    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            kind = "notebooks" if "process.py" in " ".join(child.cmdline()) else "dask"
            spent[kind] += sum(child.cpu_times()[:2])
    return spent


def beside_a_cluster(folder, count, rounds):
    """One worker each, both warm, turn about."""
    import calclib

    def cost(**options):
        before, start = processor_seconds(), time.perf_counter()
        calclib.batch(
            "culvert_thrust",
            folder / "inventory.csv",
            output=folder / "out",
            map=folder / "map.yaml",
            results_only=True,
            fresh=True,
            **options,
        )
        return time.perf_counter() - start, processor_seconds() - before

    address, dask = folder / "scheduler.json", [sys.executable, "-m"]
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    local += ["--scheduler-file", str(address)]
    commands = [
        [*dask, "distributed.cli.dask_scheduler", *local, "--port", "0"],
        [*dask, "distributed.cli.dask_worker", *local, "--nthreads", "1", "--no-nanny"],
    ]
    started = [subprocess.Popen(each, stderr=subprocess.DEVNULL) for each in commands]
    try:
        while not (address.exists() and address.stat().st_size):
            assert started[0].poll() is None, "the scheduler did not start"
            time.sleep(0.2)
        ways = {"jobs": 1}, {"scheduler": json.loads(address.read_bytes())["address"]}
        inventory(folder, 5)
        for way in ways:
            cost(**way)
        inventory(folder, count)
        pairs = [[cost(**way) for way in ways] for _ in range(rounds)]
    finally:
        for each in started:
            each.kill()
    for (here, here_spent), (there, there_spent) in pairs:
        del here_spent["dask"]  # it stood idle
        parts = ", ".join(f"{k} {1000 * v / count:.1f}" for k, v in there_spent.items())
        print(
            f"a case, in ms: local {1000 * here / count:.1f} (processor {1000 * here_spent.total() / count:.1f}); "
            f"cluster {1000 * there / count:.1f} (processor {1000 * there_spent.total() / count:.1f}: {parts})"
        )
    wall = statistics.median(there[0] / here[0] for here, there in pairs)
    spent = statistics.median(there[1].total() / here[1].total() for here, there in pairs)
    print(
        f"{count} cases: the cluster takes {wall:.2f} times the time, and {spent:.2f} times the processor time"
    )


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("parts", nargs="*", default=["cluster", "results", "sheets"])
    parser.add_argument("--rows", type=int)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--folder", type=Path)
    options = parser.parse_args()
    parts = {
        "cluster": lambda folder: beside_a_cluster(folder, options.rows or 2000, options.rounds),
        "results": lambda folder: killed_and_resumed(
            folder, options.rows or 100_000, ["json"], "--results-only"
        ),
        "sheets": lambda folder: killed_and_resumed(
            folder, options.rows or 10_000, ["json", "ipynb", "pdf"], "--format", "pdf"
        ),
    }
    for name in options.parts:
        with tempfile.TemporaryDirectory() as scratch:
            (folder := (options.folder or Path(scratch)).absolute() / name).mkdir(parents=True)
            parts[name](folder)


if __name__ == "__main__":
    main()

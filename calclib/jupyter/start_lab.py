"""Opens JupyterLab on the start page."""

import os
import signal
import subprocess
import sys
import sysconfig
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from calclib.jupyter.examples import FOLDER, copy_examples

_START = "start.ipynb"
_SECONDS_TO_STOP = 5


def lab(folder: Path, options: Sequence[str]) -> int:
    copy_examples(folder / FOLDER)
    command = [
        sys.executable,
        "-m",
        "jupyterlab",
        f"--LabApp.default_url=/lab/tree/{FOLDER}/{_START}",
        "--ServerApp.answer_yes=True",  # or Ctrl-C asks a question, and after 5 s it runs on
        *options,
    ]
    process = subprocess.Popen(command, cwd=folder, env=_environment())
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        return process.wait()
    except KeyboardInterrupt:
        # A terminal's Ctrl-C has reached JupyterLab too. A signal to this process alone has not.
        with suppress(subprocess.TimeoutExpired, KeyboardInterrupt):
            process.wait(_SECONDS_TO_STOP)
        process.terminate()
        process.wait()
        return 0


def _environment() -> dict[str, str]:
    """In which the kernel "python3" is this Python, and it and a terminal find this calclib."""
    commands = os.pathsep.join([sysconfig.get_path("scripts"), *os.get_exec_path()])
    environment = os.environ | {"JUPYTER_PREFER_ENV_PATH": "1", "PATH": commands}
    if (home := Path(__file__).parents[2]) != Path(sysconfig.get_path("purelib")):
        paths = [str(home), environment.get("PYTHONPATH")]
        environment["PYTHONPATH"] = os.pathsep.join(filter(None, paths))
    return environment

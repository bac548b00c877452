"""A process that stays warm and runs one notebook after another. pool.py starts it."""

import gc
import importlib.util
import mmap
import os
import pickle
import queue
import signal
import sys
import threading
import time
from pathlib import Path
from typing import IO, Any


def _import_own_calclib() -> None:
    """The one that holds this file, and so the parent's, wherever sys.path would lead."""
    home = Path(__file__).parents[1]
    spec: Any = importlib.util.spec_from_file_location("calclib", home / "__init__.py")
    sys.modules["calclib"] = package = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(package)


def _listen(requests: IO[bytes], waiting: queue.SimpleQueue[Any]) -> None:
    """When whoever started it has gone, it ends too, even in the middle of a case."""
    try:
        while True:
            waiting.put(pickle.load(requests))
    finally:
        os._exit(0)


def main(progress_path: str) -> None:
    # The pipes move off the standard streams, where a notebook's print or input would meet them.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    for stream in (0, 1):
        os.dup2(nowhere, stream)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _import_own_calclib()
    from calclib.quick_start import start_quickly

    start_quickly()
    gc.disable()  # importing leaves nothing to collect
    from calclib.workers.run_job import Performer

    waiting: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests, waiting), daemon=True).start()
    with open(progress_path, "r+b") as file, mmap.mmap(file.fileno(), 0) as progress:  # noqa: PTH123

        def report(label: str) -> None:
            line = f"{performer.start} {time.time_ns()} {performer.place} {label}\n"
            progress.seek(0)
            progress.write(line.encode(errors="replace"))

        performer: Performer = Performer(report)
        reply = None
        gc.freeze()
        gc.enable()
        while True:
            pickle.dump(reply, replies)
            replies.flush()
            name, arguments = waiting.get()
            reply = getattr(performer, name)(*arguments)


if __name__ == "__main__":
    main(sys.argv[1])

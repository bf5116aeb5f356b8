"""A worker process. It does one job at a time, and never outlives whoever started it.

Jobs arrive pickled on standard input. For each, it answers with any number of allowances, which
are the seconds that it may take from now on, and then with an `Outcome`, or with an error
that ends the study.
"""

from __future__ import annotations

import faulthandler
import os
import pickle
import queue
import shutil
import signal
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO, NoReturn

from phage.experiments.jobs.job import GRACE, Job

_IDLE_SECONDS = 600


def main(scratch: Path) -> NoReturn:
    requests, answers = _private_pipes()
    jobs: queue.SimpleQueue[Job] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests, jobs, scratch), daemon=True).start()
    faulthandler.enable()

    def send(message: object) -> None:
        answers.write(pickle.dumps(message))
        answers.flush()

    with suppress(queue.Empty, BrokenPipeError):
        while job := jobs.get(timeout=_IDLE_SECONDS):
            send(GRACE)
            from phage.experiments.running.execute import execute

            send(execute(job, scratch, send))
    _leave(scratch)


def _private_pipes() -> tuple[BinaryIO, BinaryIO]:
    """Whatever a plugin prints goes to standard error, and it can read nothing."""
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    return requests, answers


def _listen(requests: BinaryIO, jobs: queue.SimpleQueue[Job], scratch: Path) -> None:
    try:
        while True:
            jobs.put(pickle.load(requests))
    except (EOFError, pickle.UnpicklingError):
        _leave(scratch)
    except Exception:
        sys.excepthook(*sys.exc_info())
        _leave(scratch)


def _leave(scratch: Path) -> NoReturn:
    """End at once, in the middle of a job too, and with every command that it has started."""
    shutil.rmtree(scratch, ignore_errors=True)
    if hasattr(os, "killpg") and os.getpgrp() == os.getpid():
        os.killpg(os.getpid(), signal.SIGKILL)
    os._exit(0)


if __name__ == "__main__":
    main(Path(sys.argv[1]))

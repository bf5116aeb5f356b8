"""Worker processes under supervision: one that crashes, hangs or swells costs only its own job."""

from __future__ import annotations

import os
import pickle
import queue
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import NamedTuple

from phage.errors import PhageError
from phage.experiments.jobs.job import GRACE, Job, Outcome, Peer
from phage.experiments.running import family

_POLL_SECONDS = 0.1
_ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}


class Backend(NamedTuple):
    """Where jobs go: local processes, or a cluster."""

    submit: Callable[[Job], Future[Outcome]]
    capacity: int
    """How many jobs to have under way, so that no worker waits."""


class _Worker:
    def __init__(self) -> None:
        self.alive = True
        self._scratch = tempfile.mkdtemp(prefix="phage-")
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "phage.experiments.running.child", self._scratch],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | _ONE_THREAD,
            start_new_session=True,  # Ctrl-C passes it by, and its children can be ended with it
        )
        assert self._process.stdin is not None and self._process.stdout is not None
        self._requests, self._answers = self._process.stdin, self._process.stdout
        self._messages: queue.SimpleQueue[float | Outcome | PhageError | None] = queue.SimpleQueue()
        self._ending = threading.Lock()
        threading.Thread(target=self._listen, daemon=True).start()

    def run(self, job: Job) -> Outcome | None:
        """None if the process was gone before it took the job."""
        with suppress(OSError, ValueError):
            self._requests.write(pickle.dumps(job))
            self._requests.flush()
        with suppress(queue.Empty):
            if isinstance(allowance := self._messages.get(timeout=GRACE), float):
                return self._supervise(job, time.monotonic() + allowance)
        self.end()
        return None

    def end(self) -> None:
        with self._ending:
            if self.alive:
                self.alive = False
                family.end(self._process.pid)
                self._process.kill()
                self._process.wait()
                with suppress(OSError):
                    self._requests.close()
                shutil.rmtree(self._scratch, ignore_errors=True)

    def _supervise(self, job: Job, deadline: float) -> Outcome:
        timeout, memory = job.limits
        while True:
            try:
                message = self._messages.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                if time.monotonic() > deadline:
                    return self._failed("timeout", f"did not finish in {timeout:g} s")
                if memory is not None and self._exceeds(job, memory):
                    return self._failed("memory", f"needed more than {memory:g} GB")
                continue
            if message is None:
                return self._failed("crash", self._cause_of_death())
            if isinstance(message, PhageError):
                raise message
            if isinstance(message, Outcome):
                return message
            deadline = time.monotonic() + message

    def _failed(self, failure: str, error: str) -> Outcome:
        self.end()
        return Outcome(failure=failure, error=error)

    def _cause_of_death(self) -> str:
        self.end()
        if (status := self._process.returncode) >= 0:
            return f"the worker exited with status {status}"
        hint = ", as happens when a machine runs out of memory" if status == -9 else ""
        return f"the worker died of signal {-status} ({signal.strsignal(-status)}){hint}"

    def _exceeds(self, job: Job, memory: float) -> bool:
        is_command = isinstance(job.method, Peer) or job.method.own_process
        return family.exceeds(self._process.pid, memory, only_commands=is_command)

    def _listen(self) -> None:
        with suppress(EOFError, pickle.UnpicklingError), self._answers:
            while True:
                self._messages.put(pickle.load(self._answers))
        self._messages.put(None)


class Pool:
    """Warm workers, as many as there are threads that call `run`."""

    def __init__(self) -> None:
        self._idle: list[_Worker] = []
        self._all: list[_Worker] = []
        self._lock = threading.Lock()
        self._closed = False

    def run(self, job: Job) -> Outcome:
        fresh_tries = 0
        while fresh_tries < 2:
            worker, is_fresh = self._take()
            if (outcome := worker.run(job)) is not None:
                if worker.alive:
                    self._idle.append(worker)
                return outcome
            fresh_tries += is_fresh
        raise PhageError(f"cannot start a worker with {sys.executable}")

    def close(self) -> None:
        with self._lock:
            self._closed = True
        for worker in self._all:
            worker.end()

    def _take(self) -> tuple[_Worker, bool]:
        with self._lock:
            if self._closed:
                raise PhageError("the study has ended")
            if self._idle:
                return self._idle.pop(), False
            self._all = [*(worker for worker in self._all if worker.alive), _Worker()]
            return self._all[-1], True


@contextmanager
def local(workers: int | None) -> Iterator[Backend]:
    """By default, one worker for each core that this process may use."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    pool, count = Pool(), workers or cores or 1
    threads = ThreadPoolExecutor(count)
    try:
        yield Backend(lambda job: threads.submit(pool.run, job), 2 * count)
    finally:
        pool.close()
        threads.shutdown(cancel_futures=True)

"""Runs calls in other processes. They are plain subprocesses, so the caller's script needs no main guard."""

from __future__ import annotations

import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from io import BufferedReader, FileIO
from pathlib import Path
from queue import SimpleQueue
from typing import TypeVar

from symlife.errors import SymlifeError

Job = TypeVar("Job")
Result = TypeVar("Result")

# -P keeps the current folder off the path: a folder of documents is no place to import from.
_START = "import sys; sys.path.append(sys.argv[1]); from symlife.documents.workers import serve; serve()"


def in_parallel(work: Callable[[Job], Result], jobs: Sequence[Job], processes: int) -> Iterator[Result]:
    """The results in order. No process outlives the iterator."""
    processes = min(processes, len(jobs))
    if processes <= 1:
        yield from map(work, jobs)
        return
    idle: SimpleQueue[subprocess.Popen[bytes]] = SimpleQueue()

    def call(job: Job) -> Result:
        worker = idle.get()
        assert worker.stdin and worker.stdout
        try:
            pickle.dump((work, job), worker.stdin)
            worker.stdin.flush()
            result: Result | SymlifeError = pickle.load(worker.stdout)
        except (OSError, EOFError) as error:
            raise SymlifeError("a worker process stopped", hint="run with one job to see why") from error
        finally:
            idle.put(worker)
        if isinstance(result, SymlifeError):
            raise result
        return result

    command = [sys.executable, "-P", "-c", _START, str(Path(__file__).parents[2])]
    with ExitStack() as stack:
        threads = ThreadPoolExecutor(processes)
        stack.callback(threads.shutdown, cancel_futures=True)
        for _ in range(processes):
            worker = subprocess.Popen(
                command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True
            )
            stack.enter_context(worker)
            stack.callback(worker.kill)
            idle.put(worker)
        yield from threads.map(call, jobs)


def serve() -> None:
    requests, replies = BufferedReader(FileIO(sys.stdin.fileno())), sys.stdout.buffer
    sys.stdout = sys.stderr
    while requests.peek(1):
        work, job = pickle.load(requests)
        try:
            result = work(job)
        except SymlifeError as error:
            result = error
        pickle.dump(result, replies)
        replies.flush()

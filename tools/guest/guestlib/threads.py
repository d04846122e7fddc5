# SPDX-License-Identifier: GPL-2.0
"""Work that goes on beside a test."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager


@contextmanager
def meanwhile(*steps: Callable[[], object]) -> Iterator[Callable[[], bool]]:
    """Repeat each step in a thread of its own. What one raises is raised at the end."""
    stop = threading.Event()

    def repeat(step: Callable[[], object]) -> None:
        while not stop.is_set():
            step()

    with ThreadPoolExecutor(len(steps)) as pool:
        threads = [pool.submit(repeat, step) for step in steps]
        try:
            yield lambda: not any(thread.done() for thread in threads)
        finally:
            stop.set()
            for thread in threads:
                thread.result()

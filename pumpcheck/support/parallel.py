"""Working on the parts of a large table side by side. NumPy and Polars let go of the GIL."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

Part = TypeVar("Part")
Outcome = TypeVar("Outcome")

WORKERS = min(4, os.cpu_count() or 1)


def in_parallel(work: Callable[[Part], Outcome], parts: Iterable[Part]) -> Iterator[Outcome]:
    """Like `map`, and in order. It runs only a few parts ahead, which bounds the memory."""
    running: deque[Future[Outcome]] = deque()
    with ThreadPoolExecutor(WORKERS) as pool:
        for part in parts:
            running.append(pool.submit(work, part))
            if len(running) > WORKERS:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()

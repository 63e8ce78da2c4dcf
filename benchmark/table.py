"""What the benchmark's parts share."""

import multiprocessing
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from typing import Any, NamedTuple, TypeVar

from tqdm import tqdm

T = TypeVar('T')


class Table(NamedTuple):
    """Results, which print as Markdown."""

    header: list[str]
    rows: list[list[Any]]

    def __str__(self) -> str:
        lines = [self.header, ['---'] * len(self.header), *self.rows]
        return '\n'.join('| ' + ' | '.join(map(str, line)) + ' |' for line in lines)


def in_parallel(work: Callable[[Any], T], jobs: Iterable[Any]) -> list[T]:
    """Do the jobs on every core, and return the results in order."""
    jobs = list(jobs)
    with ProcessPoolExecutor() as pool:
        return list(tqdm(pool.map(work, jobs), total=len(jobs), leave=False, disable=None))


def in_own_process(work: Callable[..., T], *arguments: Any, start: str = 'fork') -> T:
    """Do one job in a new process. With `start='spawn'` it shares no memory with this one."""
    with ProcessPoolExecutor(1, multiprocessing.get_context(start)) as pool:
        return pool.submit(work, *arguments).result()

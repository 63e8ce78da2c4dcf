"""Runs a team's hosts while their network changes, and judges each phase on true positions.

A host prints a line once it is ready. When its standard input closes, it prints JSON.
"""

import contextlib
import itertools
import json
import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from subprocess import PIPE, Popen
from typing import Any, NamedTuple

import numpy as np

from benchmark.network.namespaces import HUB, linked, python_in, run_in
from convoy_guidance_ros.review.judging.team import gaps, team_revisit_times
from convoy_guidance_ros.review.run import Run

HEADER = ['', 'closest between agents', 'closest approach', 'longest wait']

Track = list[tuple[float, float, float]]  # Unix time, x, y
Span = tuple[str, float, float]  # a title, and the Unix times at which it began and ended


class Phase(NamedTuple):
    """A state of the network. Neighbours with one title are judged as one."""

    title: str
    seconds: float
    changes: Sequence[str] = ()  # commands that the hub runs as it starts


def isolate(hosts: Sequence[str], state: str) -> list[str]:
    """Return the changes that part these hosts from each other (`on`), or join them (`off`)."""
    return [f'ip link set {each} type bridge_slave isolated {state}' for each in hosts]


def fly(
    names: Sequence[str], phases: Sequence[Phase], module: str, *arguments: str
) -> tuple[list[Span], list[Any]]:
    """Run `module` on each host. Return when each phase was, and what each host printed."""
    with linked(names), contextlib.ExitStack() as stack:
        commands = [[*python_in(name, module), *arguments] for name in names]
        hosts: list[Any] = [
            stack.enter_context(Popen(c, stdin=PIPE, stdout=PIPE)) for c in commands
        ]
        for name, host in zip(names, hosts, strict=True):
            if not host.stdout.readline():
                raise RuntimeError(f'{name} ended before it was ready')
        spans = []
        for title, group in itertools.groupby(phases, lambda phase: phase.title):
            start = time.time()
            for _, seconds, changes in group:
                for change in changes:
                    run_in(HUB, change)
                time.sleep(seconds)
            spans.append((title, start, time.time()))
        return spans, [json.loads(host.communicate()[0]) for host in hosts]


def at(times: np.ndarray, track: Track) -> np.ndarray:
    """Return a track's complex positions."""
    stamps, x, y = np.array(track).T
    return np.interp(times, stamps, x + 1j * y)


def judge(spans: list[Span], convoy: list[Track], agents: list[Track]) -> Iterator[list[str]]:
    """Yield a row under HEADER for each span."""
    times = np.arange(spans[0][1], spans[-1][2], 0.05)
    unknown = np.full((len(times), 5), np.nan)
    targets = np.transpose([at(times, track) for track in convoy])
    blank = Run('', times, unknown, unknown, unknown, unknown, unknown, targets, (), 0, 0, 0)
    team = [replace(blank, positions=at(times, track)) for track in agents]
    for title, start, end in spans:
        during = [(start <= times) & (times < end)] * len(team)
        waits = team_revisit_times(team, during)
        yield [
            f'{title}, {end - start:.0f} s',
            f'{np.nanmin(list(gaps(team, during).values())):.2f} m',
            f'{min(each.ranges[during[0]].min() for each in team):.2f} m',
            f'{waits.max():.1f} s' if len(waits) else '',
        ]

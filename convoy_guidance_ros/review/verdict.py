"""Says in plain words whether the vehicle orbited the convoy and, if not, when and why."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from convoy_guidance_ros.review import journey
from convoy_guidance_ros.review.judging import (
    airspace,
    circumstances,
    outcome,
    picture,
    slow_laps,
    terrain,
)
from convoy_guidance_ros.review.judging.finding import TOO_LITTLE, Finding, Kind
from convoy_guidance_ros.review.judging.team import Company
from convoy_guidance_ros.review.metrics import Metrics, answerable, measure, members
from convoy_guidance_ros.review.run import Run

MEMBER_FIGURES = ('laps', 'max_error_m', 'closest_approach_m')


class Verdict(NamedTuple):
    """Any fault means that the run does not show that the vehicle can orbit this convoy."""

    faults: list[str]
    notes: list[str]

    @property
    def can_orbit(self) -> bool:
        """Whether it made laps, and nothing went wrong."""
        return not self.faults

    @property
    def too_little_to_judge(self) -> bool:
        """Whether nothing went wrong, but there was no time for a lap."""
        return bool(self.faults) and all(TOO_LITTLE in fault for fault in self.faults)

    @property
    def headline(self) -> str:
        """The answer, in one sentence."""
        if self.too_little_to_judge:
            return f'{TOO_LITTLE} whether this vehicle can orbit this convoy.'
        return f'This vehicle {"can" if self.can_orbit else "cannot"} orbit this convoy.'


class MemberVerdict(NamedTuple):
    """What one agent of a team did."""

    agent: int  # from 1
    verdict: Verdict
    metrics: Metrics
    flew: bool

    @property
    def answer(self) -> str:
        """The verdict, in a few words."""
        if not self.flew:
            return 'did not fly'
        if self.verdict.too_little_to_judge:
            return 'too little to judge'
        return 'can orbit' if self.verdict.can_orbit else 'cannot orbit'

    def as_json(self) -> dict[str, Any]:
        """Return the same, as plain values."""
        own = {key: getattr(self.metrics, key) for key in MEMBER_FIGURES}
        can_orbit = self.flew and self.verdict.can_orbit
        return {'agent': self.agent, 'can_orbit': can_orbit, **self.verdict._asdict(), **own}


def _verdict(found: list[Finding], faults: Iterable[str] = ()) -> Verdict:
    every = [*(words for kind, words in found if kind is not Kind.NOTE), *faults]
    notes = [words for kind, words in found if kind is Kind.NOTE]
    return Verdict([words for words in every if TOO_LITTLE not in words] or every, notes)


def _of_one(run: Run, metrics: Metrics, company: Company | None = None) -> list[Finding]:
    found = [*terrain.findings(run), *outcome.failsafes(run), *outcome.outrun(run)]
    found += [*outcome.standoff(run), *airspace.findings(run)]
    laps = [
        *(outcome.station(run, metrics) if run.on_station else outcome.laps(run, metrics, company))
    ]
    found += slow_laps.findings(run, metrics)
    if not any(each.kind is Kind.TOO_SHORT for each in laps):
        return found + laps + list(outcome.tracking(run, metrics, company))
    # The agent may still have been on its way in, which is no fault.
    return found if any(each.kind is not Kind.NOTE for each in found) else found + laps


def _of_team(run: Run) -> list[Finding]:
    team = members(run)
    found, short = list(outcome.separation(team, run.separation)), []
    for number, agent in enumerate(team, 1):
        for kind, words in _of_one(
            agent, measure(agent), Company(team, number - 1, run.separation)
        ):
            if kind is Kind.TOO_SHORT:
                short.append(Finding(kind, words))
            else:
                found.append(Finding(kind, f'Agent {number}: {words}'))
    return found + short[:1] if len(short) == len(team) else found


def findings(run: Run, metrics: Metrics) -> list[Finding]:
    """Return what the agents did wrong, or that is worth a note."""
    return _of_team(run) if run.teammates else _of_one(run, metrics)


def judge(run: Run, metrics: Metrics) -> Verdict:
    """Judge a run, given its metrics."""
    faults, notes = _verdict(findings(run, metrics), journey.faults(run))
    notes += journey.notes(run, metrics)
    notes += [*terrain.hidden_note(metrics.hidden_by_terrain), *picture.notes(run, metrics)]
    notes += circumstances.notes(run, metrics)
    return Verdict(faults, notes)


def judge_members(run: Run) -> list[MemberVerdict]:
    """Judge each agent of a team by itself. One that flies alone has only the run's verdict."""
    team, verdicts = members(run) if run.teammates else [], []
    for index, agent in enumerate(team):
        metrics = measure(agent)
        found = _of_one(agent, metrics, Company(team, index, run.separation))
        found += outcome.separation(team, run.separation, index)
        flat = (words for words in journey.faults(run) if words.startswith(f'Agent {index + 1} '))
        flew = bool(answerable(agent).any())
        verdicts.append(MemberVerdict(index + 1, _verdict(found, flat), metrics, flew))
    return verdicts

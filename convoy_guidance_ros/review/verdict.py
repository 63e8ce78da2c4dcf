"""Says in plain words whether the vehicle orbited the convoy and, if not, when and why."""

from typing import NamedTuple

from convoy_guidance_ros.review import journey
from convoy_guidance_ros.review.judging import airspace, circumstances, outcome, picture, terrain
from convoy_guidance_ros.review.judging.finding import TOO_LITTLE, Finding, Kind
from convoy_guidance_ros.review.metrics import Metrics, measure, members
from convoy_guidance_ros.review.run import Run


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


def _of_one(run: Run, metrics: Metrics, offset: float = 0.0) -> list[Finding]:
    found = [*terrain.findings(run), *outcome.failsafes(run), *outcome.outrun(run)]
    found += [*outcome.standoff(run), *airspace.findings(run)]
    laps = list((outcome.station if run.on_station else outcome.laps)(run, metrics))
    if not any(each.kind is Kind.TOO_SHORT for each in laps):
        return found + laps + list(outcome.tracking(run, metrics, offset))
    # The agent may still have been on its way in, which is no fault.
    return found if any(each.kind is not Kind.NOTE for each in found) else found + laps


def _of_team(run: Run) -> list[Finding]:
    team = members(run)
    offset = len(team) * 1.5 * (run.separation + run.turn_radius / 4)  # radial, at the most
    found, short = list(outcome.separation(team, run.separation)), []
    for number, agent in enumerate(team, 1):
        for kind, words in _of_one(agent, measure(agent), offset):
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
    found = findings(run, metrics)
    notes = [words for kind, words in found if kind is Kind.NOTE]
    faults = [words for kind, words in found if kind is not Kind.NOTE]
    faults += journey.faults(run)
    notes += journey.notes(run, metrics)
    notes += [*terrain.hidden_note(metrics.hidden_by_terrain), *picture.notes(run, metrics)]
    notes += circumstances.notes(run, metrics)
    return Verdict([words for words in faults if TOO_LITTLE not in words] or faults, notes)

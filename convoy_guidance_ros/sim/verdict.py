"""Says in plain words whether the vehicle orbited the convoy and, if not, when and why."""

from typing import NamedTuple

from convoy_guidance_ros.sim.judging import circumstances, outcome
from convoy_guidance_ros.sim.judging.finding import TOO_LITTLE, Finding, Kind
from convoy_guidance_ros.sim.metrics import Metrics
from convoy_guidance_ros.sim.run import Run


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
        return bool(self.faults) and all(fault.startswith(TOO_LITTLE) for fault in self.faults)

    @property
    def headline(self) -> str:
        """The answer, in one sentence."""
        if self.too_little_to_judge:
            return f'{TOO_LITTLE} whether this vehicle can orbit this convoy.'
        return f'This vehicle {"can" if self.can_orbit else "cannot"} orbit this convoy.'


def findings(run: Run, metrics: Metrics) -> list[Finding]:
    """Return what the agent did wrong, or that is worth a note."""
    found = [*outcome.failsafes(run), *outcome.outrun(run), *outcome.standoff(run)]
    laps = list(outcome.laps(run, metrics))
    if not any(each.kind is Kind.TOO_SHORT for each in laps):
        return found + laps + list(outcome.tracking(run, metrics))
    # The agent may still have been on its way in, which is no fault.
    return found if any(each.kind is not Kind.NOTE for each in found) else found + laps


def judge(run: Run, metrics: Metrics) -> Verdict:
    """Judge a run, given its metrics."""
    found = findings(run, metrics)
    notes = [words for kind, words in found if kind is Kind.NOTE]
    return Verdict(
        [words for kind, words in found if kind is not Kind.NOTE],
        notes + list(circumstances.notes(run, metrics)),
    )

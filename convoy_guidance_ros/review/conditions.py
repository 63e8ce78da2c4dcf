"""What vehicle, convoy and route a verdict holds for, and where each figure came from."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from convoy_guidance_ros.review.judging import causes
from convoy_guidance_ros.review.metrics import answerable
from convoy_guidance_ros.review.run import Run

OPTIONS, DEFAULTS = 'options', 'defaults'


class Given(NamedTuple):
    """A parameter's value, and its source: `OPTIONS`, `DEFAULTS` or the name of a file."""

    value: Any
    source: str


class Conditions(NamedTuple):
    """A line for each subject, and the parameters behind them."""

    subjects: Mapping[str, str]
    parameters: Mapping[str, Given]

    @property
    def rows(self) -> list[tuple[str, str]]:
        """Each subject, and then each source with the parameters that it gave."""
        names: dict[str, list[str]] = {OPTIONS: []}
        for name, (_, source) in self.parameters.items():
            names.setdefault(source, []).append(name)
        defaults = ('by default', names.pop(DEFAULTS, []))
        sources = [*((f'from {source}', each) for source, each in names.items()), defaults]
        listed = [(label, ', '.join(each)) for label, each in sources if each]
        return [*self.subjects.items(), *listed]

    def as_json(self) -> dict[str, Any]:
        """Return the same, as plain values."""
        parameters = {name: given._asdict() for name, given in self.parameters.items()}
        return {**self.subjects, 'parameters': parameters}


def speeds_commanded(run: Run) -> str:
    """Say how fast the agents were told to go, leaving out the briefest extremes."""
    speeds = np.concatenate([each.commands[each.commands[:, 0] > 0, 0] for each in run.team])
    if not len(speeds):
        return 'was never told to move'
    least, most = (f'{speed:.3g}' for speed in np.quantile(speeds, [0.05, 0.95]))
    return f'went at {least if least == most else f"{least} to {most}"} m/s'


def convoy_seen(run: Run) -> str:
    """Say how many targets there were, and how fast."""
    count, fastest = len(run.target_names), causes.fastest_target(run, answerable(run))
    return f'{count} vehicle{"" if count == 1 else "s"} at up to {round(fastest, 3):.3g} m/s'


def as_recorded(run: Run) -> Conditions:
    """Return what a bag shows, which holds no profile."""
    return Conditions({'vehicle': speeds_commanded(run), 'convoy': convoy_seen(run)}, {})

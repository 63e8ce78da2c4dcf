"""Faults of simulated receivers and links, each written as one line of words."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters.definition import Settings, setting
from convoy_guidance_ros.core.planar import MAX_COORDINATE

# Each kind, and the values that say how bad it is.
KINDS = {
    'quiet': (),
    'frozen': (),
    'stuck': (),
    'zero': (),
    'offset': ('x', 'y'),
    'drift': ('x', 'y'),
    'slow': ('every',),
    'late': ('by',),
    'replay': ('by',),
    'creep': ('x', 'y'),
    'wander': ('by',),
    'rounded': ('grid',),
    'shared': ('with',),
}


class Fault(NamedTuple):
    """One thing that is wrong with a sender for a time."""

    kind: str
    target: int | None  # index; None means all
    start: float  # s
    end: float  # s
    vector: complex  # m of `offset`, or m/s of `drift` or `creep`
    size: float  # s of `slow`, `late` or `replay`; m of `wander` or `rounded`
    topic: int | None = None  # index of the target on whose topic a `shared` one publishes


def parse_faults(name: str, lines: Sequence[str], of_targets: bool = True) -> list[Fault]:
    """Read parameter `name`, whose lines are like 'offset target=2 from=60 to=65 x=300'."""
    faults = []
    for line in lines:
        try:
            faults.append(_parse(line, of_targets))
        except InputError as error:
            raise InputError(f"parameter '{name}': {line!r} {error}") from None
    return faults


def _parse(line: str, of_targets: bool) -> Fault:
    kind, *words = line.split() or ['']
    kinds = [each for each in KINDS if of_targets or each != 'shared']
    if kind not in kinds:
        raise InputError(f'must start with one of {", ".join(kinds)}')
    common = ('target', 'from', 'to') if of_targets else ('from', 'to')
    keys = (*common, *KINDS[kind])
    values: dict[str, float] = {}
    for word in words:
        key, _, text = word.partition('=')
        if key not in keys or key in values:
            raise InputError(f'takes {", ".join(f"{k}=" for k in keys)} once each, not {word!r}')
        values[key] = _number(key, text)
    if KINDS[kind] and not values.keys() & KINDS[kind]:
        raise InputError(f'needs {" or ".join(f"{key}=" for key in KINDS[kind])}')
    start, end = values.get('from', 0.0), values.get('to', math.inf)
    if end <= start:
        raise InputError('must end after it starts')
    target, topic = _index(values.get('target')), _index(values.get('with'))
    if kind == 'shared' and target in (None, topic):
        raise InputError('needs a target= that differs from its with=')
    if values.get('grid') == 0:
        raise InputError('needs a grid= above 0')
    vector = complex(values.get('x', 0), values.get('y', 0))
    size = next((values[key] for key in ('every', 'by', 'grid') if key in values), 0.0)
    return Fault(kind, target, start, end, vector, size, topic)


def _index(number: float | None) -> int | None:
    if number is not None and (number < 1 or number % 1):
        raise InputError('must count its target in whole numbers from 1')
    return None if number is None else int(number) - 1


def _number(key: str, text: str) -> float:
    least = -MAX_COORDINATE if key in ('x', 'y') else 0
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not least <= value <= MAX_COORDINATE:
        raise InputError(f'needs a number from {least:g} to {MAX_COORDINATE:g} after {key}=')
    return value


@dataclass(frozen=True, kw_only=True)
class ReceiverSettings(Settings, tier='simulation'):
    """The simulated agent's GNSS receiver."""

    simulate_fixes: bool = setting(
        "targets report by NavSatFix, placed by the agent's own fix; `fix_faults` implies it",
        default=False,
    )
    fix_faults: tuple[str, ...] = setting(
        "faults of the agent's own fix, such as `frozen from=60`", default=()
    )

    @property
    def has_receiver(self) -> bool:
        """Whether the agent's fix is simulated."""
        return self.simulate_fixes or bool(self.fix_faults)

    def check(self) -> None:
        super().check()
        parse_faults('fix_faults', self.fix_faults, of_targets=False)

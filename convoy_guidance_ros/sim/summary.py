"""A run's figures and verdict, as text for people and as JSON for scripts."""

import json

from convoy_guidance_ros.sim.metrics import Metrics
from convoy_guidance_ros.sim.verdict import Verdict

ROWS = {
    'duration_s': ('duration', 's'),
    'capture_time_s': ('settled on the orbit at', 's'),
    'measured_from_s': ('measured from', 's'),
    'rms_error_m': ('orbit error, RMS', 'm'),
    'max_error_m': ('orbit error, worst', 'm'),
    'closest_approach_m': ('closest approach', 'm'),
    'closest_joining_m': ('  to a target that had just appeared', 'm'),
    'mean_perimeter_m': ('mean perimeter', 'm'),
    'longest_wait_s': ('longest wait between passes', 's'),
    'peak_turn_rate': ('peak turn rate', 'rad/s'),
    'turn_rate_jitter': ('turn rate jitter', 'rad/s'),
}


def figure(value: float) -> str:
    """Return three significant digits, and never an exponent."""
    return f'{value:.0f}' if value >= 100 else f'{round(value, 4):.3g}'


def as_text(name: str, metrics: Metrics, verdict: Verdict) -> str:
    """Return the verdict, then the figures that could be measured."""
    findings = [f'  - {finding}' for finding in verdict.faults + verdict.notes]
    rows = [
        f'  {label:<38}{figure(value):>8} {unit}'
        for key, (label, unit) in ROWS.items()
        if (value := getattr(metrics, key)) is not None
    ]
    return '\n'.join([f'{name}: {verdict.headline}', *findings, '', *rows])


def as_json(name: str, metrics: Metrics, verdict: Verdict) -> str:
    """Return the same, with null for what could not be measured."""
    whole = {
        'name': name,
        'can_orbit': verdict.can_orbit,
        **verdict._asdict(),
        **metrics._asdict(),
    }
    return json.dumps(whole, indent=2, allow_nan=False)

"""Times guidance's steps during a flight of `evaluate`."""

import time
from typing import Any

import numpy as np

from convoy_guidance_ros.core.guidance import Guidance
from convoy_guidance_ros.core.steering import Command
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.scenario import Scenario

STEP_COLUMNS = ['mean (ms)', 'p99 (ms)', 'slowest (ms)']


class TimedGuidance(Guidance):
    """Keeps the CPU time of each step."""

    def __init__(self, *arguments: Any, **named: Any) -> None:
        super().__init__(*arguments, **named)
        self.spent: list[float] = []

    def step(self, now: float) -> Command | None:
        started = time.process_time()
        command = super().step(now)
        self.spent.append(time.process_time() - started)
        return command


def guidance_times(scenario: Scenario, **named: Any) -> np.ndarray:
    """Fly a scenario, and return the CPU seconds of each step of its first agent."""
    guidance = TimedGuidance(scenario.guidance, **named)
    evaluate(scenario, guidance=guidance)
    return np.array(guidance.spent)


def step_cells(seconds: np.ndarray) -> list[str]:
    """Return the cells of STEP_COLUMNS."""
    figures = seconds.mean(), np.percentile(seconds, 99), seconds.max()
    return [f'{1e3 * each:.2f}' for each in figures]

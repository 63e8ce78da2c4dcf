"""Fewer steps a second for a long rehearsal, where its user has not stated how many."""

import math
from dataclasses import replace

from convoy_guidance_ros.core.safety.backups import STEP
from convoy_guidance_ros.sim.scenario import Scenario
from convoy_guidance_ros.sim.team.members import Member

LONG = 90_000  # steps of all the agents together, which take about a minute
BUDGET = 35_000  # steps for such a run: each costs more, as slower work falls on fewer of them
LEAST_RATE = 4.0  # Hz


def _least_rate(member: Member) -> float:
    """Return the whole Hz below which its timeouts would fire, or its orbit would be widened."""
    guidance = member.guidance
    if guidance.law != 'feedforward':  # No other is known to allow for its step.
        return math.inf
    timeouts = 4 / guidance.input_timeout, 2 / member.unicycle.command_timeout
    return math.ceil(max(LEAST_RATE, 2 * guidance.max_turn_rate / STEP, *timeouts))


def paced(scenario: Scenario) -> Scenario:
    """Return the scenario at a rate that is within budget and suits every agent, if it is long."""
    members, full = scenario.members, scenario.guidance.rate
    flown = scenario.duration * len(members)  # s
    rate = float(max(BUDGET // flown, *map(_least_rate, members)))
    if 'rate' in scenario.sources or flown * full <= LONG or rate >= full:
        return scenario
    first, *others = (
        each._replace(guidance=replace(each.guidance, rate=rate)) for each in members
    )
    convoy = scenario.convoy
    if 'report_rate' not in scenario.sources:
        convoy = replace(convoy, report_rate=min(convoy.report_rate, rate))
    return replace(
        scenario,
        guidance=first.guidance,
        teammates=tuple(others),
        encirclement=replace(scenario.encirclement, rate=rate),
        convoy=convoy,
        full_rate=full,
    )

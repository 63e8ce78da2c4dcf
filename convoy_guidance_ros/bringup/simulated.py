"""The nodes and the view for a scenario. No other bring-up imports the simulator."""

from collections.abc import Sequence

import numpy as np

from convoy_guidance_ros.bringup.layout import View
from convoy_guidance_ros.bringup.plan import Parameters, checked
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.tight_fit import flyable_radius
from convoy_guidance_ros.sim.scenario import Scenario


def simulation(scenario: Scenario, time_scale: float, watchers: Sequence[str] = ()) -> Parameters:
    """Return the parameters of the four nodes in the loop. The clock waits for `watchers` too."""
    if not time_scale > 0:
        raise InputError(f"'time_scale' must be above 0, not {time_scale:g}")
    clocked = {'use_sim_time': True, 'announce_steps': True}
    nodes = {
        'convoy_node': scenario.convoy.values() | clocked,
        'encirclement_node': scenario.encirclement.values() | clocked,
        'guidance_node': scenario.guidance.values() | clocked,
    }
    clock = {'time_scale': time_scale, 'lockstep': [*nodes, *watchers]}
    return nodes | {'unicycle_node': checked('unicycle_node', scenario.unicycle.values() | clock)}


def off_cmd_vel(nodes: Parameters) -> Parameters:
    """Move the command off /cmd_vel, which a robot on this machine would obey."""
    ends = ('guidance_node', 'unicycle_node')
    return nodes | {name: nodes[name] | {'cmd_vel_topic': 'sim/cmd_vel'} for name in ends}


def view_of(scenario: Scenario) -> View:
    """Return a view of the whole route, with room for the orbit and the agent's start."""
    positions = scenario.route.positions(np.linspace(0, scenario.duration, 500))
    points = np.append(positions[~np.isnan(positions)], complex(*scenario.unicycle.start[:2]))
    low = complex(points.real.min(), points.imag.min())
    size = complex(points.real.max(), points.imag.max()) - low
    settings = scenario.encirclement
    margin = settings.standoff + flyable_radius(settings, settings.max_target_speed)
    return View(low + size / 2, 1.2 * max(size.real, size.imag) + 2 * margin)

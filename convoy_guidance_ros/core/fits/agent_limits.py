"""The agents' recent performance envelopes, and the heartbeat list of those that orbit."""

from convoy_guidance_ros.core.ability import Ability

STALE = 5.0  # s after which an agent's report is forgotten


class AgentLimits:
    """One orbit must suit every agent, so the narrowest envelope counts."""

    def __init__(self) -> None:
        self._latest: dict[str, tuple[float, Ability]] = {}
        self._orbited: dict[str, float] = {}  # when each last said that it orbits

    def add(self, ability: Ability, now: float, agent: str) -> None:
        """Keep an agent's newest report."""
        self._latest[agent] = now, ability
        if ability.orbiting:
            self._orbited[agent] = now

    def roll(self, now: float) -> dict[str, float]:
        """Return the seconds since each agent said that it orbits, of those that lately have."""
        self._orbited = {name: then for name, then in self._orbited.items() if now - then <= STALE}
        return {name: now - then for name, then in self._orbited.items()}

    def least(self, now: float) -> Ability | None:
        """Return what every agent can do, or None if none has said."""
        self._latest = {k: each for k, each in self._latest.items() if now - each[0] <= STALE}
        every = [ability for _, ability in self._latest.values()]
        if len(every) < 2:
            return every[0] if every else None
        slowest = [each.slowest_speed for each in every]
        return every[0]._replace(
            turn_rate=min(each.turn_rate for each in every),
            error=max(each.error for each in every),
            slowest_speed=max(slowest) if all(slowest) else 0.0,
            sense=every[0].sense if len({each.sense for each in every}) == 1 else 0,
            agents=len(every),
            height=min(each.height for each in every),
            view_radius=max(each.view_radius for each in every),
        )

"""The names by which targets are shown and chosen."""

from collections.abc import Sequence
from dataclasses import dataclass

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters.definition import Settings, setting
from convoy_guidance_ros.core.wording import first_few


def short_names(topics: Sequence[str]) -> list[str]:
    """Return as much of the start of each topic as tells them apart: 'van' for /van/gps/fix."""
    parts = [topic.strip('/').split('/') for topic in topics]
    for depth in range(1, max(map(len, parts), default=0) + 1):
        names = ['/'.join(each[:depth]) for each in parts]
        if len(set(names)) == len(names):
            return names
    return list(topics)


@dataclass(frozen=True, kw_only=True)
class NamingSettings(Settings, tier='everyday'):
    """For nodes that name the targets, and do not subscribe to them."""

    target_topics: tuple[str, ...] = setting('the topics that name the targets', default=())
    target_names: tuple[str, ...] = setting(
        'one name for each of `target_topics`; unset, the start of its topic', default=()
    )

    @property
    def names(self) -> list[str]:
        """The name of each target, in order of index."""
        return list(self.target_names) or short_names(self.target_topics)

    def index_of(self, name: str) -> int:
        """Return the index of a target, from its name or its topic, or raise InputError."""
        topics = [each.strip('/') for each in self.target_topics]
        for known in (self.names, topics, short_names(topics)):
            for word in (name, name.strip('/'), name.strip('/').partition('/')[0]):
                if word in known:
                    return known.index(word)
        raise InputError(f'no target is {name[:40]!r}; they are {first_few(self.names, 10)}')

    def check_names(self) -> None:
        """Refuse names that do not pair off with the topics."""
        count = len(self.target_topics or self.target_names)
        if (
            self.target_names
            and not len(self.target_names) == len(set(self.names) - {''}) == count
        ):
            raise InputError(f"parameter 'target_names' must hold {count} different names")

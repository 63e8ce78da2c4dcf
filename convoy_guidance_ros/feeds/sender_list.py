"""All who are heard by one protocol: the named sources, and the others."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.feeds.fix import Fix, Moment
from convoy_guidance_ros.feeds.limits import LONGEST_NAME, MOST_UNNAMED, Budget
from convoy_guidance_ros.feeds.source import NamedSender

Publish = Callable[[str, Fix, float], None]  # a source's name, its fix, and when it was measured
MEMORY = 120.0  # s for which a stranger or a refusal is remembered


class SenderList:
    """A decoder calls `admit` before any costly work, and then `update` or `refuse`.

    Each source has one budget for the peer that its last fix came from, and one for all others
    that use its name. Strangers share a third. So a flood spends no budget but its own.
    """

    def __init__(self, names: Iterable[str], max_age: float, publish: Publish) -> None:
        self.sources = {name: NamedSender(max_age) for name in names}
        self.refused = 0  # messages that were turned away before their sender was believed
        self._publish = publish
        self._peers: dict[str | None, Hashable] = {}
        self._budgets: dict[tuple[str | None, bool], Budget] = defaultdict(Budget)
        self._unnamed: dict[str, float] = {}  # when each was last heard, oldest first
        self._refusal: tuple[str, str, float] | None = None  # cause, address and time

    def named(self, names: Iterable[str]) -> str | None:
        """Return the first of a sender's names that is a source's."""
        return next((name for name in names if name in self.sources), None)

    def admit(self, names: Iterable[str], peer: Hashable, now: Moment) -> None:
        """Pay for decoding a message that claims one of `names`, or raise InputError."""
        name = self.named(names)
        if not self._budgets[name, self._peers.get(name) == peer].spend(now.steady):
            raise InputError('too many come a second')

    def update(self, names: Sequence[str], fix: Fix | str, peer: Hashable, now: Moment) -> str:
        """Take a sender's fix, or why it has none. Return why it is not used, if it is not."""
        if (name := self.named(names)) is None:
            self._note_unnamed(names, now.steady)
            return "'target_sources' does not name it"
        source = self.sources[name]
        try:
            if isinstance(fix, str):
                raise InputError(fix)
            measured = source.update(fix, now)
        except InputError as error:
            source.note_refusal(str(error), now.steady)
            return str(error)
        self._peers[name] = peer
        self._publish(name, fix, measured)
        return ''

    def _note_unnamed(self, names: Sequence[str], now: float) -> None:
        first, *others = (plain(name) for name in names)
        label = first + ''.join(f' ({name})' for name in others)
        self._unnamed.pop(label, None)
        self._unnamed[label] = now
        if len(self._unnamed) > MOST_UNNAMED:
            del self._unnamed[next(iter(self._unnamed))]

    def unnamed(self, now: float) -> list[str]:
        """Return those that were lately heard, and are no source."""
        return sorted(label for label, at in self._unnamed.items() if now - at < MEMORY)

    def refuse(self, cause: str, address: str, now: Moment) -> None:
        """Count a message that is turned away."""
        self.refused += 1
        self._refusal = cause, address, now.steady

    def last_refusal(self, now: float) -> str:
        """Say where the last refused message came from, and why it was, if that was lately."""
        if not self._refusal or now - self._refusal[2] >= MEMORY:
            return ''
        return f'from {self._refusal[1]}, as {self._refusal[0]}'


def plain(name: str) -> str:
    """Return a stranger's name, cut short, with escapes for all that a terminal would obey."""
    shown = ''.join(
        each if each.isprintable() else ascii(each)[1:-1] for each in name[:LONGEST_NAME]
    )
    return shown + '...' * (len(name) > LONGEST_NAME)

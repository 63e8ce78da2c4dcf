"""The senders of one protocol: those that `target_sources` names, and the others."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.feeds.fix import Fix, Moment
from convoy_guidance_ros.feeds.limits import LONGEST_NAME, MOST_UNNAMED, Budget
from convoy_guidance_ros.feeds.source import NamedSender

Publish = Callable[[str, Fix, float], None]  # a source's name, its fix, and when it was measured
MEMORY = 120.0  # s for which an unnamed sender or a refusal is remembered


class SenderList:
    """A decoder calls `admit` before any costly work, and then `update` or `refuse`.

    Each source has one budget for the peer that its last fix came from, and one for all others
    that use its name. Unnamed senders share a third. So a flood spends only its own budget.
    """

    def __init__(self, names: Iterable[str], max_age: float, publish: Publish) -> None:
        self.sources = {name: NamedSender(max_age) for name in names}
        self.refused = 0  # messages that were turned away before their sender was identified
        self._publish = publish
        self._peers: dict[str | None, Hashable] = {}
        self._budgets: dict[tuple[str | None, bool], Budget] = defaultdict(Budget)
        self._unnamed: dict[str, float] = {}  # when each last sent, oldest first
        self._refusal, self._refused_at = '', -math.inf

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
        first, *others = (_printable(name) for name in names)
        label = first + ''.join(f' ({name})' for name in others)
        self._unnamed.pop(label, None)
        self._unnamed[label] = now
        if len(self._unnamed) > MOST_UNNAMED:
            del self._unnamed[next(iter(self._unnamed))]

    def unnamed(self, now: float) -> list[str]:
        """Return the recent senders that `target_sources` does not name."""
        return sorted(label for label, at in self._unnamed.items() if now - at < MEMORY)

    def refuse(self, cause: str, address: str, now: Moment) -> None:
        """Count a message that is turned away."""
        self.refused += 1
        self._refusal, self._refused_at = f'from {address}, as {cause}', now.steady

    def last_refusal(self, now: float) -> str:
        """Return the origin and the cause of the last refusal, if it was recent."""
        return self._refusal if now - self._refused_at < MEMORY else ''


def _printable(name: str) -> str:
    """Return an untrusted name, cut short and with its control characters escaped."""
    shown = ''.join(
        each if each.isprintable() else ascii(each)[1:-1] for each in name[:LONGEST_NAME]
    )
    return f'{shown}...' if len(name) > LONGEST_NAME else shown

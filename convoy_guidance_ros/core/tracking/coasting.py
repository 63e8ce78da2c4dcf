"""Coasts a lost target along with its nearest neighbour, so that the orbit still encloses it."""

from collections import deque
from collections.abc import Container, Iterator, Mapping
from dataclasses import dataclass

from convoy_guidance_ros.core.tracking.reachable_set import BoundingDisc

STRETCH = 0.5  # s at a target's top speed, by which a gap may grow unseen
LOOKS = 30  # at the convoy's shape, about one a second, that are kept

Formation = Mapping[int, complex]  # m: where each of the convoy is, by index


@dataclass
class _Place:
    neighbour: int
    origin: complex  # m: where the neighbour was
    offset: complex  # m from there to the lost target
    gap: float  # m that the two may be apart on a straight: a bend shortens the offset
    travelled: float = 0.0  # m: the furthest that the neighbour has been from its origin


class Coasting:
    """Ties each lost target to the neighbour that was nearest when it last reported.

    While that neighbour stands still, the place is where the target was. Once the neighbour has
    driven the length of the gap, the road may have turned, and it is anywhere within that gap.
    """

    def __init__(self) -> None:
        self._formations: dict[int, Formation] = {}
        self._places: dict[int, _Place] = {}
        self._looks: deque[Formation] = deque(maxlen=LOOKS)

    def remember(self, index: int, formation: Formation) -> None:
        """Note the convoy as it was when a target reported."""
        self._formations[index] = formation

    def assign(self, lost: list[int], present: Formation, furthest: float, speed: float) -> None:
        """Give a place to each of `lost` that was within `furthest` m of one still present.

        `speed` is a target's top speed.
        """
        before, self._places = self._places, {}
        self._looks.append(present)
        for index in lost:
            formation = self._formations.get(index, {})
            if index in before and before[index].neighbour in present:
                self._places[index] = before[index]
            elif index in formation and (known := formation.keys() & present.keys()):
                at = formation[index]
                gap, nearest = min((abs(formation[i] - at), i) for i in known)
                if gap <= furthest:
                    origin = formation[nearest]
                    widest = max(gap, self._widest(index, nearest)) + STRETCH * speed
                    self._places[index] = _Place(nearest, origin, at - origin, widest)

    def _widest(self, one: int, other: int) -> float:
        """Return their widest gap since `other` was that far back: a bend between is no older."""
        looks = [look for look in reversed(self._looks) if one in look and other in look]
        widest = driven = 0.0
        for look, later in zip(looks, looks[:1] + looks, strict=False):
            widest = max(widest, abs(look[one] - look[other]))
            driven += abs(look[other] - later[other])
            if driven > widest:
                break
        return widest

    def discs(self, present: Mapping[int, BoundingDisc]) -> Iterator[tuple[int, BoundingDisc]]:
        """Yield each lost target that has a place, and the disc that holds it."""
        for index, place in self._places.items():
            centre, velocity, margin = present[place.neighbour]
            place.travelled = max(place.travelled, abs(centre - place.origin))
            gap = abs(place.offset)
            share = place.travelled / gap if place.travelled < gap else 1.0
            margin += share * place.gap
            yield index, BoundingDisc(centre + (1 - share) * place.offset, velocity, margin)

    def forget(self, index: int) -> None:
        """Drop a target's place."""
        self._places.pop(index, None)
        self._formations.pop(index, None)

    def shift(self, by: complex, lost: Container[int]) -> None:
        """Move with the map. Those that are not `lost` will soon be remembered afresh."""
        for place in self._places.values():
            place.origin += by
        self._formations = {
            index: {i: spot + by for i, spot in formation.items()}
            for index, formation in self._formations.items()
            if index in lost
        }

"""Finds the datum shifts that the other shifts of their datums contradict.

Each shift is compared with every other way between its two datums, of one step or two, in the middle
of the area that they share. Only the movement in plan counts, as many shifts were fitted without heights.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

# Stated accuracies are about one standard deviation, so three times their sum is not chance.
FAR_FACTOR = 3
# Old networks are distorted by tens of metres, so two sound shifts can be that far apart.
LEAST_CONTRADICTION = 50.0
# Taken for a shift that states no accuracy; few that state one are worse.
UNSTATED_ACCURACY = 50.0
# One shift against one other does not tell which of them is wrong.
LEAST_WITNESSES = 2
# EPSG repeats parameters under several codes. Movements this close, in metres, are one opinion.
COPY = 0.05

WGS84 = 6326
SEMI_MAJOR_AXIS, ECCENTRICITY_SQUARED = 6378137.0, 0.00669438

Box = tuple[float, float, float, float]
Place = tuple[float, float]


@dataclass(frozen=True)
class Shift:
    """Seven parameters in the position vector convention, about a pivot."""

    code: int
    ends: tuple[int, int]
    accuracy: float | None
    box: Box
    parameters: Sequence[float]
    pivot: Sequence[float]

    def movement(self, place: Place) -> complex:
        """Metres east and north. The change of ellipsoid is left out, as all ways share it."""
        lon, lat = map(math.radians, place)
        radius = SEMI_MAJOR_AXIS / math.sqrt(1 - ECCENTRICITY_SQUARED * math.sin(lat) ** 2)
        up = math.cos(lat) * math.cos(lon), math.cos(lat) * math.sin(lon), math.sin(lat) * (1 - ECCENTRICITY_SQUARED)
        x, y, z = (radius * u - p for u, p in zip(up, self.pivot or (0, 0, 0), strict=True))
        tx, ty, tz, *turns, ppm = self.parameters
        a, b, c = (math.radians(seconds / 3600) for seconds in turns)
        s = ppm * 1e-6
        dx, dy, dz = tx + s * x + b * z - c * y, ty + s * y + c * x - a * z, tz + s * z + a * y - b * x
        outward = dx * math.cos(lon) + dy * math.sin(lon)
        return complex(dy * math.cos(lon) - dx * math.sin(lon), dz * math.cos(lat) - outward * math.sin(lat))


# A shift, with 1 if it is run as published and -1 if backwards.
Leg = tuple[Shift, int]


def overlap(first: Box, second: Box) -> Box | None:
    def east(box: Box) -> float:
        return box[2] + 360 * (box[2] < box[0])

    south, north = max(first[1], second[1]), min(first[3], second[3])
    for turn in (0, 360, -360):
        west, far = max(first[0], second[0] + turn), min(east(first), east(second) + turn)
        if west < far and south < north:
            return west, south, far, north
    return None


def accuracy(shift: Shift) -> float:
    return UNSTATED_ACCURACY if shift.accuracy is None else shift.accuracy


def contradicted(shifts: Sequence[Shift], global_frames: set[int]) -> dict[int, float]:
    """The codes of the shifts that others contradict and none supports, with the median distance."""
    # The modern frames are within metres of one another, and count as one.
    modern = global_frames | {s.ends[0] for s in shifts if s.ends[1] == WGS84 and not any(s.parameters)}

    def ends(shift: Shift) -> tuple[int, int]:
        source, target = (WGS84 if end in modern else end for end in shift.ends)
        return source, target

    legs: dict[int, dict[int, list[Leg]]] = defaultdict(lambda: defaultdict(list))
    for shift in shifts:
        source, target = ends(shift)
        if source != target:
            legs[source][target].append((shift, 1))
            legs[target][source].append((shift, -1))

    def ways(source: int, target: int) -> Iterator[list[Leg]]:
        for middle, firsts in legs[source].items():
            for first in firsts:
                if middle == target:
                    yield [first]
                for second in legs[middle].get(target, []):
                    yield [first, second]

    found = {}
    for shift in shifts:
        against: list[complex] = []
        is_supported = False
        for way in ways(*ends(shift)) if len(set(ends(shift))) == 2 else ():
            box: Box | None = shift.box
            for other, _ in way:
                box = box and overlap(box, other.box)
            if box is None:
                continue
            place = (box[0] + box[2]) / 2, (box[1] + box[3]) / 2
            gap = sum(sign * other.movement(place) for other, sign in way) - shift.movement(place)
            allowed = accuracy(shift) + sum(accuracy(other) for other, _ in way)
            if abs(gap) > max(FAR_FACTOR * allowed, LEAST_CONTRADICTION):
                if all(abs(gap - known) > COPY for known in against):
                    against.append(gap)
            elif COPY < abs(gap) <= allowed:
                is_supported = True
        if len(against) >= LEAST_WITNESSES and not is_supported:
            found[shift.code] = sorted(map(abs, against))[len(against) // 2]
    return found

"""The practice course: a wheelchair in a room, seen from above. Metres, with y pointing down."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

Point = tuple[float, float]


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float


ROOM = Box(0.0, 0.0, 18.0, 6.4)
WALLS = (Box(5.6, 0.0, 5.85, 2.8), Box(12.0, 3.6, 12.25, 6.4))
FURNITURE = (
    Box(0.3, 5.2, 2.1, 6.1),
    Box(6.15, 0.3, 7.35, 1.1),
    Box(10.5, 5.3, 11.7, 6.1),
    Box(16.0, 0.3, 17.7, 1.1),
)
ROUTE: tuple[Point, ...] = ((1.4, 1.8), (5.7, 4.6), (12.1, 1.8), (16.4, 4.8))
"""From the start to the goal."""
GOAL_RADIUS = 1.0
RADIUS = 0.42
SPEED = 0.7
TURN = math.radians(22)
"""Slow, because a person needs about a second to stop a command."""
_CLEAR = 0.1
"""The chair must get this far from an obstacle before touching one counts again."""


@dataclass(frozen=True)
class Chair:
    x: float = ROUTE[0][0]
    y: float = ROUTE[0][1]
    heading: float = 0.0
    """Clockwise from the x axis, in radians."""
    seconds: float = 0.0
    """Since the first movement, up to the goal."""
    collisions: int = 0
    touching: bool = False

    @property
    def arrived(self) -> bool:
        return math.dist((self.x, self.y), ROUTE[-1]) <= GOAL_RADIUS


def drive(chair: Chair, command: str, seconds: float) -> Chair:
    """The chair after a short time under one command. It slides along whatever it hits."""
    if chair.arrived or (command == "stop" and not chair.seconds):
        return chair
    chair = replace(chair, seconds=chair.seconds + seconds)
    if command != "forward":
        turn = {"left": -TURN, "right": TURN}.get(command, 0.0)
        return replace(chair, heading=chair.heading + turn * seconds)
    x = chair.x + SPEED * seconds * math.cos(chair.heading)
    y = chair.y + SPEED * seconds * math.sin(chair.heading)
    room = clearance(x, y)
    if room >= 0:
        return replace(chair, x=x, y=y, touching=chair.touching and room < _CLEAR)
    x, y = next((p for p in ((x, chair.y), (chair.x, y)) if clearance(*p) >= 0), (chair.x, chair.y))
    return replace(chair, x=x, y=y, touching=True, collisions=chair.collisions + (not chair.touching))


def clearance(x: float, y: float) -> float:
    """The gap between a chair at this point and the nearest obstacle; negative if they overlap."""
    gaps = [x - ROOM.left, ROOM.right - x, y - ROOM.top, ROOM.bottom - y]
    for box in WALLS + FURNITURE:
        gaps.append(math.hypot(max(box.left - x, 0, x - box.right), max(box.top - y, 0, y - box.bottom)))
    return min(gaps) - RADIUS

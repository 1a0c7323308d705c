"""The look-ahead motion planner of G-code firmware, with junction deviation and feed hold."""

import math
from collections import deque
from dataclasses import dataclass

from .carriage import between
from .profiles import Trapezoid

STRAIGHT = 0.999999  # cosine beyond which a junction is no corner, or a full reversal


def limit_along(direction, axis_limits):
    """The most that a unit direction allows without any axis exceeding its own limit."""
    return min([limit / abs(part) for part, limit in zip(direction, axis_limits) if part])


@dataclass(eq=False, slots=True)
class Block:
    target: tuple
    direction: tuple
    length: float
    top: float
    acceleration: float
    corner_squared: float = 0.0  # entry speed that the junction allows
    enter_squared: float = 0.0  # the same, lowered so that the queue can end at rest


class Planner:
    """Speeds are in mm/s. A block keeps its place in the queue until it has been drawn."""

    def __init__(self, clock, carriage, depth, top_speeds, acceleration_along, deviation):
        self.depth = depth
        self.deviation = deviation
        self.blocks = deque()
        self.position = carriage.counters
        self.is_held = False
        self._clock = clock
        self._carriage = carriage
        self._top_speeds = top_speeds
        self._acceleration_along = acceleration_along
        self._profile = None
        self._started = 0.0

    def has_room(self):
        return len(self.blocks) < self.depth

    def is_empty(self):
        return not self.blocks

    @property
    def speed(self):
        return self._profile.speed(self._clock.now - self._started) if self._profile else 0.0

    def add(self, target, speed):
        length = math.dist(self.position, target)
        if length < 1e-9:
            return
        direction = tuple([(b - a) / length for a, b in zip(self.position, target)])
        top = min(speed, limit_along(direction, self._top_speeds))
        block = Block(target, direction, length, top, self._acceleration_along(direction))
        if self.blocks:
            block.corner_squared = self._corner_squared(self.blocks[-1], block)
        self.blocks.append(block)
        self.position = target
        if self._look_ahead() and not self.is_held:
            self._run(self.speed)

    def hold(self):
        if not self.is_held:
            self.is_held = True
            self._run(self.speed)

    def resume(self):
        """Has no effect until braking is over."""
        if self.is_held and not self._profile:
            self.is_held = False
            self._run(0.0)

    def stop_dead(self, slip=0.0):
        """Empties the queue. If under way, `slip` mm of steps were counted but never made."""
        self._carriage.stop_dead()
        if self._profile and slip:
            x, y, z = self._carriage.counters
            dx, dy, _ = self.blocks[0].direction
            self._carriage.set_counters((x + dx * slip, y + dy * slip, z))
        self.blocks.clear()
        self._profile = None
        self.is_held = False
        self.position = self._carriage.counters

    def set_position(self, counters):
        self._carriage.set_counters(counters)
        self.position = self._carriage.counters

    def _corner_squared(self, before, after):
        feed_squared = min(before.top, after.top) ** 2
        cosine = sum([u * w for u, w in zip(before.direction, after.direction)])
        if abs(cosine) > STRAIGHT:
            return feed_squared if cosine > 0 else 0.0
        turn = math.dist(before.direction, after.direction)
        acceleration = self._acceleration_along(
            [(w - u) / turn for u, w in zip(before.direction, after.direction)]
        )
        sine = math.sqrt((1 + cosine) / 2)
        return min(feed_squared, acceleration * self.deviation * sine / (1 - sine))

    def _look_ahead(self):
        """Raises entry speeds from the back. Returns whether the first block is affected."""
        leave_squared = 0.0
        for block in reversed(self.blocks):
            if block is self.blocks[0]:
                break
            braking = leave_squared + 2 * block.acceleration * block.length
            leave_squared = min(block.corner_squared, braking)
            if leave_squared == block.enter_squared:
                return False
            block.enter_squared = leave_squared
        return True

    def _run(self, speed):
        """Plans what is left of the first block, from the present place and speed."""
        if not self.blocks or (self.is_held and speed == 0):
            self._carriage.stop_dead()
            self._profile = None
            return
        block = self.blocks[0]
        target, then = block.target, self._finish_block
        length = math.dist(self._carriage.counters, target)
        change = 2 * block.acceleration * length
        if not self.is_held:
            allowed = self.blocks[1].enter_squared if len(self.blocks) > 1 else 0.0
            top, leave = block.top, math.sqrt(min(allowed, speed * speed + change))
        elif speed * speed >= change:
            top, leave = speed, math.sqrt(speed * speed - change)
        else:
            share = speed * speed / change
            target, then = between(self._carriage.counters, target, share), lambda: self._run(0.0)
            top, leave, length = speed, 0.0, length * share
        self._profile = Trapezoid(length, block.acceleration, top, speed, leave)
        self._started = self._clock.now
        self._carriage.glide(target, self._profile, then, line=block)

    def _finish_block(self):
        self.blocks.popleft()
        self._run(self._profile.leave)

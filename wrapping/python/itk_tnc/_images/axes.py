"""What an array's axes mean, and its arrangement in the five that the core takes: time, z, y, x and channel."""

from __future__ import annotations

from dataclasses import dataclass
from operator import index
from typing import Any


def _number(keyword: str, axis: Any, count: int) -> int | None:
    if axis is None:
        return None
    if not hasattr(axis, "__index__"):
        raise TypeError(f"{keyword} must be the number of an axis, but is {axis!r}")
    if not -count <= axis < count:
        raise ValueError(f"{keyword} is {axis}, but the array has {count} axes")
    return index(axis) % count


@dataclass(frozen=True)
class Axes:
    space: tuple[int, ...]  # x last
    time: int | None = None
    channel: int | None = None

    @classmethod
    def of(cls, count: int, channel_axis: Any = None, time_axis: Any = None) -> Axes:
        channel, time = _number("channel_axis", channel_axis, count), _number("time_axis", time_axis, count)
        if time is not None and time == channel:
            raise ValueError(f"channel_axis and time_axis must differ, but both are axis {time}")
        space = [axis for axis in range(count) if axis not in (channel, time)]
        if time is None and len(space) == 4:
            time = space.pop(0)
        if not 1 <= len(space) <= 3:
            raise ValueError(
                "An image must have 1 to 3 axes of space, and may have a time_axis and a channel_axis besides, "
                f"but this one has {count} axes"
            )
        return cls(tuple(space), time, channel)

    @property
    def order(self) -> tuple[int, ...]:
        return tuple(axis for axis in (self.time, *self.space, self.channel) if axis is not None)

    def without(self, dropped: int | None) -> Axes:
        """The axes of an array that lacks this one's time or channels."""
        if dropped is None:
            return self
        kept: dict[int | None, int] = {axis: axis - (axis > dropped) for axis in self.order if axis != dropped}
        return Axes(tuple(kept[axis] for axis in self.space), kept.get(self.time), kept.get(self.channel))

    def _key(self, lacking: int | None) -> tuple[Any, ...]:
        present = (self.time is not None, *(len(self.space) > i for i in (2, 1, 0)), self.channel is not None)
        return tuple(slice(None) if is_there else lacking for is_there in present)

    def gather(self, array: Any) -> Any:
        return array.transpose(self.order)[self._key(None)]

    def scatter(self, pixels: Any) -> Any:
        return pixels[self._key(0)].transpose(tuple(self.order.index(axis) for axis in range(len(self.order))))

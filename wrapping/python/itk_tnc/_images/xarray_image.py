"""xarray's DataArray."""

import warnings
from collections.abc import Callable, Hashable
from typing import Any

import numpy as np

from .._arrays import is_dask
from .axes import Axes
from .image import Image, Spacing

_TIME = {"t", "time", "frame", "frames"}
_CHANNEL = {"c", "ch", "channel", "channels", "band", "bands", "rgb", "rgba", "color", "colour", "component"}


def _axis(array: Any, keyword: str, given: Any, other: Any, suits: Callable[[Hashable], bool]) -> Any:
    if isinstance(given, str) and given not in array.dims:
        raise ValueError(f"{keyword} is {given!r}, but the dims are {array.dims}")
    if given is not None:
        return array.dims.index(given) if isinstance(given, str) else given
    found = [i for i, dim in enumerate(array.dims) if suits(dim) and other not in (dim, i, i - array.ndim)]
    if len(found) > 1:
        names = " and ".join(repr(array.dims[i]) for i in found)
        raise ValueError(f"{names} could each be the {keyword}: select along one, or name the other")
    return found[0] if found else None


def _kind(array: Any, dim: Hashable) -> str:
    return str(array[dim].dtype.kind) if dim in array.coords else ""


def _unit(coordinate: Any) -> str:
    unit = str(coordinate.attrs.get("units", "")).lower()
    is_angle = unit.startswith("deg") or (not unit and coordinate.name in {"lat", "lon", "latitude", "longitude"})
    return "degrees" if is_angle else unit


def _spacing(array: Any, dims: list[Hashable]) -> list[float]:
    steps: dict[Hashable, float] = {}
    for dim in dims:
        if _kind(array, dim) in {"f", "i", "u"} and array.sizes[dim] > 1:
            places = array[dim].values
            gaps = np.diff(places.astype(float))
            steps[dim] = abs(float(gaps.mean()))
            if not (np.all(gaps > 0) or np.all(gaps < 0)):
                raise ValueError(f"The coordinate {dim!r} is not in order: sort it, or give a spacing")
            if np.ptp(gaps) > 0.02 * steps[dim] + 4 * np.abs(np.spacing(places)).max():
                warnings.warn(f"The coordinate {dim!r} is uneven, and its mean step is used", stacklevel=6)
    if len(units := {_unit(array[dim]) for dim in steps} - {""}) > 1:
        raise ValueError(f"The coordinates are in different units ({', '.join(sorted(units))}): give a spacing")
    usual = float(np.mean(list(steps.values()))) if steps else 1.0
    if steps and (lacking := [dim for dim in dims if dim not in steps and array.sizes[dim] > 1]):
        warnings.warn(f"{lacking[0]!r} has no coordinate, and takes a step of {usual:g}: give a spacing", stacklevel=6)
    return [steps.get(dim, usual) for dim in dims]


class XarrayImage(Image):
    """Its dims say which axes are time and channels, and its coords give the spacing."""

    def __init__(self, array: Any, spacing: Spacing, channel_axis: Any, time_axis: Any) -> None:
        def is_time(dim: Hashable) -> bool:
            return str(dim).lower() in _TIME or _kind(array, dim) in {"M", "m"}

        def is_channel(dim: Hashable) -> bool:
            return not is_time(dim) and (str(dim).lower() in _CHANNEL or _kind(array, dim) in {"U", "S", "O", "T"})

        axes = Axes.of(
            array.ndim,
            _axis(array, "channel_axis", channel_axis, time_axis, is_channel),
            _axis(array, "time_axis", time_axis, channel_axis, is_time),
        )
        dims = [array.dims[axis] for axis in axes.space]
        data = array.data if is_dask(array.data) else array.values
        super().__init__(data, axes, _spacing(array, dims) if spacing is None else spacing)
        self._array = array
        # A fourth band of bytes is as likely to be infrared.
        self.has_alpha_channel &= axes.channel is not None and not str(array.dims[axes.channel]).startswith("band")
        self.is_in_degrees = spacing is None and any(_unit(array[dim]) == "degrees" for dim in dims)
        self.no_data = next(
            (array.attrs[k] for k in ("_FillValue", "missing_value", "nodata") if k in array.attrs), None
        )

    def align(self, keyword: str, other: Any) -> Any:
        """Another DataArray's data in this one's order."""
        if not set(other.dims) <= set(self._array.dims):
            raise ValueError(f"{keyword} is on another grid: its dims are {other.dims}, not {self._array.dims}")
        for dim in set(other.dims) & set(other.coords) & set(self._array.coords):
            ours, theirs = self._array[dim].values, other[dim].values
            same = np.array_equal(ours, theirs)
            if not same and ours.shape == theirs.shape and {ours.dtype.kind, theirs.dtype.kind} <= {"f", "i", "u"}:
                same = np.allclose(ours, theirs, rtol=1e-6, atol=1e-3 * np.ptp(ours) / ours.size)
            if not same:
                raise ValueError(f"{keyword} is on another grid: its coordinate {dim!r} differs")
        lacking = [dim for dim in self._array.dims if dim not in other.dims]
        return other.expand_dims(lacking).transpose(*self._array.dims).data

    def _wrap(self, array: Any, is_map: bool) -> Any:
        result = self._array.copy(deep=False, data=array)
        if is_map:
            # They describe the input's values, and how those are packed.
            result.attrs, result.encoding = {}, {}
        return result

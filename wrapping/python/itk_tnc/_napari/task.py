"""What the widget asks for, taken from its layers so that another thread can work on it."""

from __future__ import annotations

import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import dask.array as da
import numpy as np

from .._arrays import in_memory, is_dask
from .._denoise import fast_total_normal_curvature_image_filter as denoise

#: Slices on either side of a previewed one. Further ones hardly change it.
_SLAB = 6


def _data_of(layer: Any) -> Any:
    data = layer.data[0] if layer.multiscale else layer.data
    return data if isinstance(data, np.ndarray) or is_dask(data) else da.from_array(data)


def guess_time_axis(layer: Any, labels: Sequence[str]) -> int | None:
    named = [axis for axis, label in enumerate(labels[-layer.ndim :]) if label.lower() in {"t", "time", "frame"}]
    return named[0] if named else (0 if layer.ndim > 3 else None)


@dataclass(frozen=True)
class Task:
    pixels: Any
    mask: Any
    spacing: tuple[float, ...]
    is_rgb: bool
    time_axis: int | None
    strength: float

    @classmethod
    def of(cls, image: Any, mask: Any, time_axis: int | None, strength: float) -> Task:
        if image.ndim > 4:
            raise ValueError("The layer has more than four axes: split it into its channels first")
        labels = None
        if mask is not None:
            labels, n = _data_of(mask), mask.ndim
            shape = _data_of(image).shape[: image.ndim]
            corners = np.array([np.zeros(image.ndim), np.subtract(shape, 1)])
            if labels.shape != shape[-n:] or not all(
                np.allclose(mask.world_to_data(image.data_to_world(c)), c[-n:], atol=0.01) for c in corners
            ):
                raise ValueError("The mask is on another grid than the image")
            labels = np.broadcast_to(labels, shape)
        return cls(_data_of(image), labels, tuple(np.abs(image.scale)), image.rgb, time_axis, strength)

    def _denoise(self, **keywords: Any) -> Any:
        return denoise(
            self.pixels,
            mask_image=self.mask,
            spacing=self.spacing,
            channel_axis=-1 if self.is_rgb else None,
            time_axis=self.time_axis,
            strength=self.strength,
            **keywords,
        )

    def preview(self, place: dict[int, int], progress: Callable[[float], None]) -> tuple[Any, str]:
        """The slice at these indices, with its axes kept, and the notice."""
        slab, middle = [slice(None)] * len(self.spacing), [slice(None)] * len(self.spacing)
        for axis, index in place.items():
            reach = 0 if axis == self.time_axis else _SLAB
            first = max(index - reach, 0)
            slab[axis], middle[axis] = slice(first, index + reach + 1), slice(index - first, index - first + 1)
        pixels, mask = (None if a is None else in_memory(a[tuple(slab)]) for a in (self.pixels, self.mask))
        result, report = replace(self, pixels=pixels, mask=mask)._denoise(progress=progress, return_report=True)
        return result[tuple(middle)], report.notice or f"Noise: {report.noise_sigma:.3g}"

    def run(self, with_removed: bool, with_map: bool, progress: Callable[[float], None]) -> tuple[dict[str, Any], str]:
        """The new layers' data by their names, and the notice."""
        notice = None
        if is_dask(self.pixels):
            result, *rest = self._denoise(return_noise_map=True)
        else:
            result, report, *rest = self._denoise(progress=progress, return_report=True, return_noise_map=with_map)
            notice = report.notice
        results = {"denoised": result}
        if with_removed:
            results["removed"] = self.pixels.astype(np.result_type(self.pixels.dtype, np.float32)) - result
        if with_map:
            results["noise map"] = rest[0]
        return (_store(results, progress) if is_dask(result) else results), notice or "Done"


def _store(lazy: dict[str, Any], progress: Callable[[float], None]) -> dict[str, Any]:
    """Computes the arrays into temporary files, since they may not fit into memory."""

    def after_task(key: object, result: object, graph: object, state: dict[str, Any], worker: object) -> None:
        progress(len(state["finished"]) / sum(len(state[kind]) for kind in ("ready", "waiting", "running", "finished")))

    stored = {}
    for name, array in lazy.items():
        with tempfile.TemporaryFile() as file:
            stored[name] = np.memmap(file, array.dtype, "w+", shape=array.shape)
    callbacks = [(None, None, None, after_task, None)]
    da.store(list(lazy.values()), list(stored.values()), lock=False, scheduler="threads", callbacks=callbacks)
    return stored

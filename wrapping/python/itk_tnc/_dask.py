"""Denoising of Dask arrays: one pass surveys the blocks for common models, and a second filters them with a halo."""

from __future__ import annotations

import warnings
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import accumulate, chain
from typing import Any

import dask.array as da
import numpy as np
from dask.base import tokenize
from dask.task_spec import Task, TaskRef
from numpy.typing import NDArray

from . import _core
from ._arrays import empty_like, masked_like, to_native
from ._graphs import Graph, Keys, array_of, first, reread_after, tasks_of
from ._report import NoiseWarning
from ._request import Inputs, Request

_SURVEYS_MERGED_AT_ONCE = 8

_Surveys = list[list[_core.Survey]]  # by frame and channel


def _fit_chunks(chunks: Sequence[int], halo: int) -> tuple[int, ...]:
    """Moves the cuts onto the survey's lattice, and drops those that would leave a chunk thinner than its halos."""
    size = sum(chunks)
    cuts = [0]
    for cut in accumulate(chunks[:-1]):
        moved = round(cut / _core.PATCH_SIDE) * _core.PATCH_SIDE if halo else cut
        if min(moved - cuts[-1], size - moved) >= max(2 * halo, 1):
            cuts.append(moved)
    return tuple(np.diff([*cuts, size]).tolist())


def _inputs(request: Request, present: Sequence[bool], blocks: Sequence[Any]) -> Inputs:
    """Dask passes only the arrays that there are."""
    remaining = iter(blocks)
    return request.read(*(next(remaining) if is_there else None for is_there in present))


def _survey(
    request: Request, shape: Sequence[int], present: Sequence[bool], corner: Sequence[int], *blocks: Any
) -> _Surveys:
    return request.job(shape).survey(_inputs(request, present, blocks), corner)


def _merge(*blocks: _Surveys) -> _Surveys:
    merged = [[_core.Survey() for _ in frame] for frame in blocks[0]]
    for frames in blocks:
        for total, survey in zip(chain(*merged), chain(*frames), strict=True):
            total.merge(survey)
    return merged


def _choose(request: Request, shape: Sequence[int], frames: NDArray[Any], dtype: Any, surveys: _Surveys) -> Any:
    job = request.job(shape)
    models = [model for pair in zip(frames.flat, surveys, strict=True) for model in job.choose_for_frame(*pair)]
    if notice := job.notice(models, to_native(np.empty((0,) * 5, dtype))):
        warnings.warn(notice, NoiseWarning, stacklevel=1)
    return np.array(models, dtype=object).reshape(*frames.shape, 1, 1, -1)


def _add_survey(
    graph: Graph, token: str, request: Request, present: Sequence[bool], pixels: Any, blocks: Sequence[Keys]
) -> Keys:
    """Adds the tasks that choose a model for each part. Their results broadcast against the image's blocks."""

    def add(name: str, function: Any, inputs: Sequence[Any]) -> Any:
        key = (f"{name}-{token}", len(graph))
        graph[key] = Task(key, function, *map(TaskRef, inputs))
        return key

    shape = pixels.shape
    slicewise = request.job(shape).slicewise
    corners = [[0, *accumulate(sizes)] for sizes in pixels.chunks]
    groups = defaultdict(list)
    for index in blocks[0]:
        corner = [corners[axis][i] for axis, i in enumerate(index)]
        survey = add("survey", partial(_survey, request, shape, present, corner), [keys[index] for keys in blocks])
        groups[index[0], index[1] if slicewise else 0].append(survey)

    numbers = np.arange(shape[0] * (shape[1] if slicewise else 1)).reshape(shape[0], -1)
    models: Keys = {}
    for (t, z), surveys in groups.items():
        pending = surveys
        while len(pending) > 1:
            starts = range(0, len(pending), _SURVEYS_MERGED_AT_ONCE)
            pending = [add("merge", _merge, pending[i : i + _SURVEYS_MERGED_AT_ONCE]) for i in starts]
        frames = numbers[corners[0][t] : corners[0][t + 1], corners[1][z] : corners[1][z + 1]]
        models[t, z, 0, 0, 0] = add("choose", partial(_choose, request, shape, frames, pixels.dtype), pending)
    return models


def _survey_and_reread(request: Request, present: Sequence[bool], arrays: Sequence[Any]) -> list[Any]:
    """The models, and then the arrays from a second reading. Sharing the first would hold the whole volume."""
    pixels = arrays[0]
    sources = [tasks_of(array) for array in arrays]
    token = tokenize(request, present, [next(iter(keys.values())) for _, keys in sources])
    graph = {key: task for tasks, _ in sources for key, task in tasks.items()}
    models = _add_survey(graph, token, request, present, pixels, [keys for _, keys in sources])
    gate = f"surveyed-{token}"
    graph[gate] = Task(gate, first, None, *map(TaskRef, models.values()))
    slabs = pixels.chunks[1] if request.job(pixels.shape).slicewise else (1,)
    chunks = (pixels.chunks[0], slabs, (1,), (1,), pixels.chunks[4])
    results = [array_of(graph, models, chunks, np.empty((0,) * 5, object))]
    for number, (array, (tasks, keys)) in enumerate(zip(arrays, sources, strict=True)):
        copies, outputs = reread_after(tasks, keys, gate, f"{token}{number}")
        results.append(array_of(graph | copies, outputs, array.chunks, empty_like(array, array.dtype)))
    return results


@dataclass(frozen=True)
class _BlockTask:
    """Filters a block that has its halo, or maps its noise."""

    request: Request
    present: Sequence[bool]
    chunks: Sequence[Sequence[int]]
    depths: Sequence[int]
    periodic: bool
    maps_noise: bool

    def __call__(self, pixels: Any, models: NDArray[Any], *others: Any, block_id: Sequence[int] = ()) -> Any:
        inputs = _inputs(self.request, self.present, (pixels, *others))
        before = [depth if i > 0 or self.periodic else 0 for i, depth in zip(block_id, self.depths, strict=True)]
        origin = [sum(sizes[:i]) - halo for sizes, i, halo in zip(self.chunks, block_id, before, strict=True)]
        placement = origin, before, [sizes[i] for sizes, i in zip(self.chunks, block_id, strict=True)]
        if self.maps_noise:
            return masked_like(pixels, self.request.map_noise(inputs, models.ravel().tolist(), placement))
        output, outcome = self.request.filter(inputs, models.ravel().tolist(), placement)
        if notice := outcome.notice(""):
            warnings.warn(notice, NoiseWarning, stacklevel=1)
        return self.request.finish(pixels, output)


def denoise_lazily(request: Request, pixels: Any, mask: Any, noise_map: Any, maps_noise: bool) -> list[Any]:
    """The result, and the noise map if that is wanted."""
    if request.keywords.get("number_of_work_units") is None:
        # Dask runs a block on each of its own threads.
        request = replace(request, keywords={**request.keywords, "number_of_work_units": 1})
    job = request.job(pixels.shape)
    # The graph is built before the survey, so the halo suits any image. A block uses only as much of it as it needs.
    chunks = [_fit_chunks(sizes, halo) for sizes, halo in zip(pixels.chunks[:4], job.halo, strict=True)]
    depths = [halo if len(sizes) > 1 else 0 for sizes, halo in zip(chunks, job.halo, strict=True)] + [0]
    present = [array is not None for array in (pixels, mask, noise_map)]
    arrays = [da.asarray(array).rechunk((*chunks, -1)) for array in (pixels, mask, noise_map) if array is not None]

    models, source, *rest = _survey_and_reread(request, present, arrays)
    depth = dict(enumerate(depths))
    return [
        da.map_overlap(
            _BlockTask(request, present, source.chunks, depths, job.periodic, is_map),
            source,
            models,
            *rest,
            depth=[depth, 0] + [depth] * len(rest),
            boundary="periodic" if job.periodic else "none",
            align_arrays=False,
            meta=empty_like(pixels, np.float32 if is_map else pixels.dtype),
        ).rechunk(pixels.chunks)
        for is_map in ([False, True] if maps_noise else [False])
    ]

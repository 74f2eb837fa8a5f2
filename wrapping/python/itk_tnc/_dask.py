"""Denoising of Dask arrays: one pass surveys the blocks for common models, and a second filters them with a halo."""

from __future__ import annotations

import warnings
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import accumulate, chain
from typing import Any

import dask.array as da
import numpy as np
from dask.delayed import delayed
from numpy.typing import NDArray

from . import _core
from ._images import to_native
from ._report import NoiseWarning
from ._request import Inputs, Request
from ._reread import reread_after

_SURVEYS_MERGED_AT_ONCE = 8

_JobMaker = Callable[[], _core.Job]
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


def _inputs(present: Sequence[bool], blocks: Sequence[Any]) -> Inputs:
    """Dask passes only the arrays that there are."""
    remaining = iter(blocks)
    return Inputs.read(*(next(remaining) if is_there else None for is_there in present))


def _survey(job: _JobMaker, present: Sequence[bool], corner: Sequence[int], *blocks: Any) -> _Surveys:
    return job().survey(_inputs(present, blocks), corner)


def _merge(*blocks: _Surveys) -> _Surveys:
    merged = [[_core.Survey() for _ in frame] for frame in blocks[0]]
    for frames in blocks:
        for total, survey in zip(chain(*merged), chain(*frames)):
            total.merge(survey)
    return merged


def _choose(job: _JobMaker, frames: NDArray[Any], dtype: Any, surveys: _Surveys) -> NDArray[Any]:
    models = [model for frame, survey in zip(frames.flat, surveys) for model in job().choose_for_frame(frame, survey)]
    if notice := job().notice(models, to_native(np.empty((0,) * 5, dtype))):
        warnings.warn(notice, NoiseWarning, stacklevel=1)
    return np.array(models, dtype=object).reshape(*frames.shape, 1, 1, -1)


def _choose_models(request: Request, present: Sequence[bool], arrays: Sequence[Any]) -> Any:
    """A model for each part, in an array whose blocks broadcast against the image's."""
    shape, chunks = arrays[0].shape, arrays[0].chunks
    job = partial(request.job, shape)
    slicewise = job().slicewise
    corners = [[0, *accumulate(sizes)] for sizes in chunks]
    blocks = [array.to_delayed() for array in arrays]
    groups = defaultdict(list)
    for index in np.ndindex(blocks[0].shape):
        corner = [corners[axis][i] for axis, i in enumerate(index)]
        survey = delayed(partial(_survey, job, present, corner))(*(block[index] for block in blocks))
        groups[index[0], index[1] if slicewise else 0].append(survey)

    numbers = np.arange(shape[0] * (shape[1] if slicewise else 1)).reshape(shape[0], -1)
    volumes = defaultdict(list)
    for (t, z), surveys in groups.items():
        pending = surveys
        while len(pending) > 1:
            starts = range(0, len(pending), _SURVEYS_MERGED_AT_ONCE)
            pending = [delayed(_merge)(*pending[i : i + _SURVEYS_MERGED_AT_ONCE]) for i in starts]
        frames = numbers[corners[0][t] : corners[0][t + 1], corners[1][z] : corners[1][z + 1]]
        models = delayed(partial(_choose, job, frames, arrays[0].dtype))(pending[0])
        volumes[t].append(da.from_delayed(models, (*frames.shape, 1, 1, shape[4]), dtype=object))
    return da.concatenate([da.concatenate(slabs, axis=1) for slabs in volumes.values()])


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
        inputs = _inputs(self.present, (pixels, *others))
        before = [depth if i > 0 or self.periodic else 0 for i, depth in zip(block_id, self.depths)]
        origin = [sum(sizes[:i]) - halo for sizes, i, halo in zip(self.chunks, block_id, before)]
        placement = origin, before, [sizes[i] for sizes, i in zip(self.chunks, block_id)]
        if self.maps_noise:
            return self.request.map_noise(inputs, models.ravel().tolist(), placement)
        return self.request.filter(inputs, models.ravel().tolist(), placement)[0].astype(pixels.dtype, copy=False)


def denoise_lazily(request: Request, pixels: Any, mask: Any, noise_map: Any, maps_noise: bool) -> list[Any]:
    """The result, and the noise map if that is wanted."""
    if request.keywords.get("number_of_work_units") is None:
        # Dask runs a block on each of its own threads.
        request = replace(request, keywords={**request.keywords, "number_of_work_units": 1})
    job = request.job(pixels.shape)
    # The graph is built before the survey, so the halo suits any image. A block uses only as much of it as it needs.
    chunks = [_fit_chunks(sizes, halo) for sizes, halo in zip(pixels.chunks, job.halo)]
    depths = [halo if len(sizes) > 1 else 0 for sizes, halo in zip(chunks, job.halo)] + [0]
    present = [array is not None for array in (pixels, mask, noise_map)]
    arrays = [da.asarray(array).rechunk((*chunks, -1)) for array in (pixels, mask, noise_map) if array is not None]

    models = _choose_models(request, present, arrays)
    # The second pass reads its own copy of the blocks. Sharing them would hold the whole volume until the first ends.
    first, *rest = (reread_after(array, models) for array in arrays)
    depth = dict(enumerate(depths))
    return [
        da.map_overlap(
            _BlockTask(request, present, first.chunks, depths, job.periodic, is_map),
            first,
            models,
            *rest,
            depth=[depth, 0] + [depth] * len(rest),
            boundary="periodic" if job.periodic else "none",
            align_arrays=False,
            meta=np.empty((0,) * 5, np.float32 if is_map else pixels.dtype),
        ).rechunk(pixels.chunks)
        for is_map in ([False, True] if maps_noise else [False])
    ]

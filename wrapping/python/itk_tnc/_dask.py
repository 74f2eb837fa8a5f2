"""Denoising of Dask arrays: one pass surveys the blocks for common models, and a second filters them with a halo."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import accumulate
from typing import Any

import dask.array as da
import numpy as np
from dask.delayed import delayed
from numpy.typing import NDArray

from . import _core
from ._images import to_native
from ._request import Request
from ._reread import reread_after

_SURVEYS_MERGED_AT_ONCE = 8


def _fit_chunks(chunks: Sequence[int], halo: int) -> tuple[int, ...]:
    """Moves the cuts onto the survey's lattice, and drops those that would leave a chunk thinner than its halos."""
    size = sum(chunks)
    cuts = [0]
    for cut in accumulate(chunks[:-1]):
        moved = round(cut / _core.PATCH_SIDE) * _core.PATCH_SIDE if halo else cut
        if min(moved - cuts[-1], size - moved) >= max(2 * halo, 1):
            cuts.append(moved)
    return tuple(np.diff([*cuts, size]).tolist())


def _survey(
    request: Request,
    shape: Sequence[int],
    corner: Sequence[int],
    pixels: NDArray[Any],
    mask: NDArray[Any] | None = None,
) -> list[_core.Survey]:
    return request.job(shape).survey(to_native(np.asarray(pixels)), mask, corner)


def _merge(*blocks: list[_core.Survey]) -> list[_core.Survey]:
    merged = [_core.Survey() for _ in blocks[0]]
    for surveys in blocks:
        for total, survey in zip(merged, surveys):
            total.merge(survey)
    return merged


def _choose(request: Request, shape: Sequence[int], parts: Sequence[int], surveys: list[_core.Survey]) -> NDArray[Any]:
    job = request.job(shape)
    return np.array([job.choose(survey) for survey in surveys], dtype=object).reshape(parts)


def _choose_models(request: Request, arrays: Sequence[Any]) -> Any:
    """A model for each part, in an array whose blocks broadcast against the image's."""
    shape, chunks = arrays[0].shape, arrays[0].chunks
    slicewise = request.job(shape).slicewise
    corners = [[0, *accumulate(sizes)] for sizes in chunks]
    blocks = [array.to_delayed() for array in arrays]
    groups = defaultdict(list)
    for index in np.ndindex(blocks[0].shape):
        corner = [corners[axis][i] for axis, i in enumerate(index)]
        survey = delayed(partial(_survey, request, shape, corner))(*(block[index] for block in blocks))
        groups[index[0], index[1] if slicewise else 0].append(survey)

    volumes = defaultdict(list)
    for (t, z), surveys in groups.items():
        pending = surveys
        while len(pending) > 1:
            starts = range(0, len(pending), _SURVEYS_MERGED_AT_ONCE)
            pending = [delayed(_merge)(*pending[i : i + _SURVEYS_MERGED_AT_ONCE]) for i in starts]
        parts = (chunks[0][t], chunks[1][z] if slicewise else 1, 1, 1, shape[4])
        models = delayed(partial(_choose, request, shape, parts))(pending[0])
        volumes[t].append(da.from_delayed(models, parts, dtype=object))
    return da.concatenate([da.concatenate(slabs, axis=1) for slabs in volumes.values()])


def _filter_block(
    request: Request, pixels: NDArray[Any], models: NDArray[Any], mask: NDArray[Any] | None = None
) -> Any:
    return request.run(np.asarray(pixels), mask, models.ravel().tolist())[0]


def denoise_lazily(request: Request, pixels: Any, mask: Any) -> Any:
    if request.keywords.get("number_of_work_units") is None:
        # Dask runs a block on each of its own threads.
        request = replace(request, keywords={**request.keywords, "number_of_work_units": 1})
    job = request.job(pixels.shape)
    chunks = [_fit_chunks(sizes, halo) for sizes, halo in zip(pixels.chunks, job.halo)]
    depth = {axis: halo if len(chunks[axis]) > 1 else 0 for axis, halo in enumerate(job.halo)}
    arrays = [da.asarray(array).rechunk((*chunks, -1)) for array in (pixels, mask) if array is not None]

    models = _choose_models(request, arrays)
    # The second pass reads its own copy of the blocks. Sharing them would hold the whole volume until the first ends.
    first, *rest = (reread_after(array, models) for array in arrays)
    result = da.map_overlap(
        partial(_filter_block, request),
        first,
        models,
        *rest,
        depth=[depth, 0] + [depth] * len(rest),
        boundary="periodic" if job.periodic else "none",
        align_arrays=False,
        meta=np.empty((0,) * 5, pixels.dtype),
    )
    return result.rechunk(pixels.chunks)

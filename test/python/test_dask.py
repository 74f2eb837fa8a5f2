"""Dask arrays, on threads and on a cluster of two processes."""

import os
import signal
from pathlib import Path

import dask
import dask.array as da
import numpy as np
import pytest
from distributed import Client, LocalCluster
from support import noisy

from itk_tnc import fast_total_normal_curvature_image_filter as fast
from itk_tnc import height_field_curvature_image_filter as curvature
from itk_tnc import total_normal_curvature_image_filter as splitting

SIGMA = 8
UNEVEN = ((37, 3, 50, 10), (5, 60, 31), (70,))


def volume():
    """Its noise grows along the first axis, so blocks with their own estimates would show."""
    return np.concatenate([noisy((50, 96, 70), SIGMA), noisy((50, 96, 70), 2 * SIGMA, seed=1)])


@pytest.fixture
def client():
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster,
        Client(cluster) as client,
    ):
        yield client


@pytest.mark.parametrize(
    ("function", "chunks", "keywords"),
    [
        (fast, UNEVEN, {}),
        (fast, (7, 9, 35), {}),
        (fast, (1, -1, -1), {"spacing": (3, 1, 1)}),
        (fast, UNEVEN, {"boundary": "periodic"}),
        (fast, UNEVEN, {"slicewise": True}),
        (fast, (50, 48, 70), {"alpha": 0.1, "maximum_number_of_iterations": 10}),
        (splitting, UNEVEN, {}),
    ],
)
def test_chunks_match_the_whole(function, chunks, keywords):
    lazy = da.from_array(volume(), chunks=chunks)
    result = function(lazy, **keywords)
    assert (result.chunks, result.dtype) == (lazy.chunks, lazy.dtype)
    assert np.abs(result.compute() - function(volume(), **keywords)).max() <= 0.02 * SIGMA


def test_series_with_channels_and_a_mask():
    array = np.stack([np.stack([noisy((3, 100, 110), 4 + 3 * t + c, seed=t + c) for t in range(3)]) for c in range(2)])
    mask = np.indices((3, 100, 110))[2] > 20
    result = fast(
        da.from_array(array, chunks=(1, 2, 2, 50, 60)), channel_axis=0, mask_image=da.from_array(mask, chunks=40)
    )
    assert np.abs(result.compute() - fast(array, channel_axis=0, mask_image=mask)).max() <= 0.02 * 4


def test_masked_blocks_are_missing_data_and_stay_masked():
    hidden = np.zeros((200, 210), bool)
    hidden[80:120, 90:115] = True
    image = np.ma.MaskedArray(np.where(hidden, np.float32(230), noisy(hidden.shape)), hidden)
    for function in (fast, curvature):
        result = function(da.from_array(image, chunks=100, asarray=False)).compute()
        assert np.array_equal(result.mask, hidden)
        np.testing.assert_allclose(result.data, function(image).data, atol=0.02 * SIGMA)


def test_nothing_is_read_until_it_is_computed_but_arguments_are_checked():
    unreadable = da.zeros((64, 64), chunks=32).map_blocks(lambda block: 1 // 0, dtype="f4", meta=np.empty((0, 0), "f4"))
    result = fast(unreadable)
    with pytest.raises(ValueError, match="strength"):
        fast(unreadable, strength=-1)
    with pytest.raises(ZeroDivisionError):
        result.compute()


def test_blocks_are_not_held_from_the_survey_to_the_filtering():
    reads = []

    def read(block, block_id=None):
        reads.append(block_id)
        return block

    lazy = da.from_array(noisy((192, 64)), chunks=64).map_blocks(read, meta=np.empty((0, 0), "f4"))
    fast(lazy).compute(scheduler="synchronous")
    assert sorted(reads[:3]) == sorted(reads[3:]) == [(0, 0), (1, 0), (2, 0)]


def test_arrays_from_other_dask_operations():
    random = da.random.default_rng(0).normal(0, SIGMA, (130, 120), chunks=50)
    delayed = da.from_delayed(dask.delayed(noisy)((130, 120)), (130, 120), "f4").rechunk(64)
    for lazy in (
        random,
        delayed,
        (random - random.mean()).T[::-1],
        da.concatenate([random, delayed]),
        fast(delayed) + random,
    ):
        assert np.abs(fast(lazy).compute() - fast(lazy.compute())).max() <= 0.02 * SIGMA


def test_results_with_different_settings_can_be_computed_together():
    lazy = da.from_array(noisy((120, 100)), chunks=60)
    weak, strong = da.compute(fast(lazy, noise_sigma=2), fast(lazy, noise_sigma=12))
    assert np.abs(weak - fast(noisy((120, 100)), noise_sigma=2)).max() <= 0.02 * 2
    assert np.abs(strong - fast(noisy((120, 100)), noise_sigma=12)).max() <= 0.02 * 12


def test_curvature_matches_the_whole():
    heights = noisy((21, 30), dtype="i2")
    assert np.array_equal(
        curvature(da.from_array(heights, chunks=((1, 13, 7), 4)), spacing=(2, 3)).compute(),
        curvature(heights, spacing=(2, 3)),
    )


def test_cluster_takes_an_array_that_it_holds(client):
    held = client.persist(da.from_array(volume(), chunks=UNEVEN))
    assert np.abs(fast(held).compute() - fast(volume())).max() <= 0.02 * SIGMA


def test_cluster_survives_a_worker_that_is_killed(client, tmp_path):
    marker = str(tmp_path / "killed")

    def die_once(block, block_id=None):
        if block_id == (2, 1, 0) and not Path(marker).exists():
            Path(marker).write_text(str(os.getpid()))
            os.kill(os.getpid(), signal.SIGKILL)
        return block

    workers = set(client.run(os.getpid).values())
    result = fast(da.from_array(volume(), chunks=UNEVEN)).map_blocks(die_once, dtype="f4").compute()
    assert int(Path(marker).read_text()) in workers
    assert np.abs(result - fast(volume())).max() <= 0.02 * SIGMA

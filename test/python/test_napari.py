"""The plug-in, in a real window. scripts/platforms/napari runs this under Xvfb."""

import os
import threading

import dask.array as da
import napari
import nibabel
import numpy as np
import pytest
from support import CH2, noisy, rms

from itk_tnc import fast_total_normal_curvature_image_filter as fast

PREVIEW = "denoising preview"


@pytest.fixture
def viewer(qtbot):
    viewer = napari.Viewer()
    yield viewer
    viewer.close()


@pytest.fixture
def settle(qtbot):
    return lambda widget: qtbot.waitUntil(lambda: widget._worker is None, timeout=60000)


def open_widget(viewer):
    return viewer.window.add_plugin_dock_widget("itk-totalnormalcurvature", "Denoise")[1]


def test_preview_follows_the_slice_and_the_slider_and_lies_in_place(viewer, settle):
    volume = noisy((30, 80, 90))
    source = viewer.add_image(volume, name="scan", scale=(2, 1, 1), translate=(10, -5, 3))
    widget = open_widget(viewer)
    for index, strength in ((4, 1), (21, 2.5)):
        viewer.dims.set_current_step(0, index)
        widget.strength.value = strength
        settle(widget)
        preview = viewer.layers[PREVIEW]
        assert rms(preview.data[0], fast(volume, spacing=(2, 1, 1), strength=strength)[index]) < 0.05 * 8
        assert preview.data_to_world((0, 7, 9)) == source.data_to_world((index, 7, 9))
        assert viewer.dims.current_step[0] == index
    assert widget.image.choices == (source,)
    widget.preview.value = False
    assert PREVIEW not in viewer.layers


@pytest.mark.parametrize("lazy", [False, True])
@pytest.mark.parametrize(
    ("shape", "keywords"),
    [((50, 60), {}), ((50, 60, 3), {"channel_axis": -1}), ((3, 8, 40, 40), {}), ((3, 50, 60), {"time_axis": 0})],
)
def test_run_gives_what_the_function_gives(viewer, settle, shape, keywords, lazy):
    array = noisy(shape, dtype="u1")
    source = viewer.add_image(da.from_array(array, chunks=32) if lazy else array, name="scan")
    source.scale = spacing = (1, 3, 1.5, 1)[-source.ndim :]
    if "time_axis" in keywords:
        viewer.dims.axis_labels = ("t", "y", "x")
    mask = (np.indices(shape[: source.ndim])[-1] > 9).astype("u1")
    labels = viewer.add_labels(mask, scale=spacing)
    widget = open_widget(viewer)
    widget.mask.value = labels
    widget.removed.value = widget.noise_map.value = True
    widget.run.native.click()
    settle(widget)
    expected, sigma = fast(array, spacing=spacing, mask_image=mask, return_noise_map=True, **keywords)
    result = viewer.layers["scan denoised"]
    assert np.abs(result.data.astype(int) - expected).max() <= lazy
    assert (tuple(result.scale), result.rgb) == (spacing, source.rgb)
    for name, wanted in (("removed", array.astype(int) - result.data), ("noise map", sigma)):
        wanted = wanted.mean(-1) if source.rgb else wanted
        np.testing.assert_allclose(viewer.layers[f"scan {name}"].data, wanted, atol=1e-3)
    assert widget.run.enabled and PREVIEW not in viewer.layers


@pytest.mark.parametrize("lazy", [False, True])
def test_the_window_stays_alive_and_cancel_adds_nothing(viewer, settle, qtbot, lazy):
    array = noisy((200, 256, 256))
    viewer.add_image(da.from_array(array, chunks=100) if lazy else array)
    widget = open_widget(viewer)
    widget.preview.value = False
    settle(widget)
    threads = set()
    widget.progress.changed.connect(lambda: threads.add(threading.current_thread()))
    widget.progress.value = 0
    widget.run.native.click()
    qtbot.waitUntil(lambda: 0 < widget.progress.value < 100, timeout=60000)
    widget.cancel.native.click()
    settle(widget)
    assert (len(viewer.layers), widget.status.value, widget.run.enabled) == (1, "Cancelled", True)
    assert threads == {threading.main_thread()}


def test_layers_may_come_and_go_and_a_misplaced_mask_is_explained(viewer, settle):
    widget = open_widget(viewer)
    widget.run.native.click()
    source = viewer.add_image(noisy((50, 60)))
    settle(widget)
    assert PREVIEW in viewer.layers
    widget.mask.value = viewer.add_labels(np.ones((50, 60), int), translate=(4, 0))
    settle(widget)
    assert "another grid" in widget.status.value and PREVIEW not in viewer.layers
    # napari 0.9.2 itself crashes under Mesa if the last image goes while a labels layer stays.
    viewer.layers.remove(widget.mask.value)
    settle(widget)
    viewer.layers.remove(source)
    settle(widget)
    assert widget.image.value is None


def test_a_head_for_the_screenshot(viewer, settle, qtbot):
    clean = nibabel.load(CH2).get_fdata().T[:, ::-1]
    scan = (clean + np.random.default_rng(0).normal(0, 12, clean.shape)).astype("f4")
    viewer.window.resize(1180, 680)
    viewer.add_image(scan, name="head", contrast_limits=(0, 170))
    widget = open_widget(viewer)
    settle(widget)
    assert rms(viewer.layers[PREVIEW].data[0], clean[viewer.dims.current_step[0]]) < 5
    viewer.canvas.grid.enabled = True
    viewer.reset_view()
    qtbot.wait(500)
    picture = viewer.screenshot(os.environ.get("TNC_SCREENSHOT"), canvas_only=False, flash=False)
    assert picture[..., :3].std() > 20

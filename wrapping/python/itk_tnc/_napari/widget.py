"""The dock widget. It keeps one worker at a time, for a preview or for the whole image."""

from collections.abc import Callable
from functools import partial
from typing import Any

import napari
import numpy as np
from magicgui import widgets
from napari.qt.threading import create_worker
from superqt.utils import ensure_main_thread

from .task import Task, guess_time_axis

_PREVIEW = "denoising preview"


class _CancelledError(Exception):
    pass


def _placement(layer: Any) -> dict[str, Any]:
    names = ("scale", "translate", "rotate", "shear", "units")
    return {name: getattr(layer, name) for name in names} | {"affine": layer.affine.affine_matrix}


def _appearance(layer: Any) -> dict[str, Any]:
    return {name: getattr(layer, name) for name in ("rgb", "colormap", "contrast_limits", "gamma")}


class DenoiseWidget(widgets.Container):  # type: ignore[misc]
    def __init__(self, napari_viewer: napari.Viewer) -> None:
        self._viewer = napari_viewer
        self._worker: Any = None
        self._preview_layer: Any = None
        self._is_cancelled = self._is_running = False
        self._next: Callable[[], None] | None = None

        self.image = widgets.ComboBox(label="Image", choices=partial(self._layers, napari.layers.Image))
        self.mask = widgets.ComboBox(label="Mask", choices=partial(self._layers, napari.layers.Labels), nullable=True)
        self.time = widgets.ComboBox(label="Time axis", choices=self._axes, nullable=True)
        self.strength = widgets.FloatSlider(label="Strength", value=1, min=0, max=4, step=0.05)
        self.preview = widgets.CheckBox(text="Preview this slice")
        self.removed = widgets.CheckBox(text="Add the removed noise")
        self.noise_map = widgets.CheckBox(text="Add the noise map")
        self.run = widgets.PushButton(text="Denoise the whole image")
        self.cancel = widgets.PushButton(text="Cancel", enabled=False)
        self.progress = widgets.ProgressBar(max=100, label="Progress")
        self.status = widgets.Label()
        self.status.native.setWordWrap(True)
        settings = [self.image, self.mask, self.time, self.strength, self.preview]
        controls = [self.removed, self.noise_map, self.run, self.cancel, self.progress, self.status]
        super().__init__(widgets=settings + controls)

        self.image.changed.connect(self._choose_time)
        for setting in settings:
            setting.changed.connect(self._want_preview)
        for event in ("point", "ndisplay", "order"):
            getattr(self._viewer.dims.events, event).connect(self._want_preview)
        self.run.changed.connect(self._want_run)
        self.cancel.changed.connect(self._stop)
        self.native.destroyed.connect(self._detach)
        self._choose_time()
        self.preview.value = True

    def _layers(self, kind: type[Any], _: object) -> list[tuple[str, Any]]:
        return [(each.name, each) for each in self._viewer.layers if isinstance(each, kind) and each.name != _PREVIEW]

    def _axes(self, _: object) -> list[int]:
        return [] if self.image.value is None else list(range(self.image.value.ndim - 2))

    def _choose_time(self, *_: object) -> None:
        self.time.reset_choices()
        if self.image.value is not None:
            axis = guess_time_axis(self.image.value, self._viewer.dims.axis_labels)
            self.time.value = axis if axis in self.time.choices else None

    def _stop(self, *_: object) -> None:
        self._is_cancelled, self._next = True, None

    def _detach(self, *_: object) -> None:
        self._stop()
        self._viewer.dims.events.disconnect(self)

    def _want_preview(self, *_: object) -> None:
        if not self._is_running:
            self._schedule(self._start_preview)

    def _want_run(self, *_: object) -> None:
        if self.image.value is not None:
            self._set_running(True)
            self._schedule(self._start_run)

    def _set_running(self, running: bool) -> None:
        self._is_running = self.cancel.enabled = running
        self.run.enabled = not running

    def _schedule(self, start: Callable[[], None]) -> None:
        """The latest wish replaces the work at hand."""
        self._is_cancelled, self._next = True, start
        if self._worker is None:
            self._go_on()

    def _go_on(self) -> None:
        start, self._next, self._worker, self._is_cancelled = self._next, None, None, False
        try:
            if start:
                start()
        except ValueError as error:
            self._fail(error)
        if self._worker is None:
            self._set_running(False)

    def _launch(self, work: Callable[..., tuple[Any, str]], show: Callable[[Any], None]) -> None:
        set_bar = ensure_main_thread(lambda fraction: setattr(self.progress, "value", round(100 * fraction)))

        def progress(fraction: float) -> None:
            if self._is_cancelled:
                raise _CancelledError
            set_bar(fraction)

        def finish(outcome: tuple[Any, str]) -> None:
            if not self._is_cancelled:
                show(outcome[0])
                self.status.value = outcome[1]

        signals = {"returned": finish, "errored": self._fail, "finished": self._go_on}
        self._worker = create_worker(work, progress, _connect=signals, _start_thread=True)

    def _fail(self, error: Exception) -> None:
        if isinstance(error, _CancelledError):
            self.status.value = "" if self._next else "Cancelled"
        else:
            self.status.value = str(error)
            self._show_preview(None, {}, None)
        self.progress.value = 0

    def _task(self) -> Task:
        return Task.of(self.image.value, self.mask.value, self.time.value, self.strength.value)

    def _start_preview(self) -> None:
        layer, dims = self.image.value, self._viewer.dims
        if layer is None or not self.preview.value or dims.ndisplay == 3:
            self._show_preview(None, {}, None)
            return
        task, extra = self._task(), dims.ndim - layer.ndim
        point = np.clip(np.round(layer.world_to_data(dims.point)), 0, np.subtract(task.pixels.shape[: layer.ndim], 1))
        place = {axis - extra: int(point[axis - extra]) for axis in dims.not_displayed if axis >= extra}
        self._launch(partial(task.preview, place), partial(self._show_preview, layer, place))

    def _show_preview(self, source: Any, place: dict[int, int], pixels: Any) -> None:
        layers, old = self._viewer.layers, self._preview_layer
        fits = source is not None and old in layers and old.metadata["source"] is source
        if old in layers and not fits:
            self._preview_layer = None
            layers.remove(old)
        if source is None or source not in layers:
            return
        if not fits:
            selected = layers.selection.active
            keywords = _placement(source) | _appearance(source) | {"metadata": {"source": source}}
            self._preview_layer = self._viewer.add_image(pixels, name=_PREVIEW, **keywords)
            layers.selection.active = selected
        corner = np.array([place.get(axis, 0) for axis in range(source.ndim)])
        shift = np.subtract(source.data_to_world(corner), source.data_to_world(0 * corner))
        self._preview_layer.data = pixels
        self._preview_layer.translate = source.translate + np.linalg.solve(source.affine.linear_matrix, shift)

    def _start_run(self) -> None:
        self.status.value = "Denoising"
        work = partial(self._task().run, self.removed.value, self.noise_map.value)
        self._launch(work, partial(self._show_results, self.image.value))

    def _show_results(self, source: Any, results: dict[str, Any]) -> None:
        self.preview.value = False
        self._show_preview(None, {}, None)
        for name, pixels in reversed(results.items()):
            # napari shows colours from 0 to 1 or 255 only, which neither of the other two keeps to.
            if source.rgb and name != "denoised":
                pixels = pixels[..., :3].mean(axis=-1)
            look = _appearance(source) if name == "denoised" else {"rgb": False}
            self._viewer.add_image(pixels, name=f"{source.name} {name}", **_placement(source), **look)

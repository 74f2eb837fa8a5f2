"""Offers itk_tnc's functions under ``itk.`` once that is imported. Every interpreter loads this, so it stays light.

ITK's own way, files inside the itk package, would leave an empty package of that name where ITK is not installed.
"""

from __future__ import annotations

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from importlib.machinery import ModuleSpec
    from types import ModuleType


def _offer_functions() -> None:
    import itk_tnc

    itk = sys.modules["itk"]
    # An ITK that was built with the module's own wrapping keeps that.
    for name in set(itk_tnc.__all__) - set(dir(itk)):
        if name.endswith("_image_filter"):
            setattr(itk, name, getattr(itk_tnc, name))


class _Finder:
    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if name != "itk":
            return None
        later = sys.meta_path[sys.meta_path.index(self) + 1 :]
        spec = next((found for finder in later if (found := finder.find_spec(name, path, target))), None)
        # A loader that is made for one file can be changed without touching other imports.
        if spec is not None and spec.loader is not None and hasattr(spec.loader, "path"):
            execute = spec.loader.exec_module

            def execute_and_offer(module: ModuleType) -> None:
                execute(module)
                try:
                    _offer_functions()
                except ImportError as error:
                    import warnings

                    warnings.warn(f"itk_tnc cannot be loaded: {error}", stacklevel=1)

            spec.loader.exec_module = execute_and_offer  # type: ignore[method-assign]
        return spec


sys.meta_path.insert(0, _Finder())

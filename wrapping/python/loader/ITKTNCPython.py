"""What ITK's loader imports, in place of a SWIG module, to offer itk_tnc's functions under ``itk.``."""

from collections.abc import Callable
from typing import Any

import itk_tnc

swig: dict[str, object] = {}  # The loader keeps its own table here.


def __getattr__(name: str) -> Callable[..., Any]:
    # The loader calls a hook for each function, which would fill in a docstring that ours already have.
    if name.endswith("_init_docstring"):
        return lambda: None
    if name not in itk_tnc.__all__:
        raise AttributeError(name)
    function: Callable[..., Any] = getattr(itk_tnc, name)
    return function

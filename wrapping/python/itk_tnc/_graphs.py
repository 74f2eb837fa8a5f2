"""Dask graphs by hand, through the protocol that arrays follow with and without query planning."""

from collections.abc import Sequence
from functools import partial
from typing import Any, TypeVar

import dask
import dask.array as da
import numpy as np
from dask.array.optimization import optimize
from dask.core import flatten
from dask.task_spec import Alias, Task, TaskRef
from dask.utils import key_split
from numpy.typing import NDArray

T = TypeVar("T")
Graph = dict[Any, Any]
Keys = dict[tuple[int, ...], Any]  # by block


def first(value: T, *_: object) -> T:
    return value


def _keys_of(array: Any) -> Keys:
    return dict(zip(np.ndindex(array.numblocks), flatten(array.__dask_keys__()), strict=True))


def tasks_of(array: Any) -> tuple[Graph, Keys]:
    keys = _keys_of(array)
    # Only the fusing pass turns every entry into a task object.
    with dask.config.set({"optimization.fuse.active": True}):
        return dict(optimize(array.__dask_graph__(), list(keys.values()))), keys


def array_of(graph: Graph, keys: Keys, chunks: Sequence[Sequence[int]], meta: NDArray[Any]) -> Any:
    """The array whose blocks these keys are."""
    shape = tuple(sum(sizes) for sizes in chunks)
    # The function is never called. It makes the template's name differ with the keys.
    template = da.zeros(shape, chunks=chunks).map_blocks(partial(first, str(next(iter(keys.values())))), meta=meta)
    rebuild, arguments = template.__dask_postpersist__()
    outputs = {key: Task(key, first, TaskRef(keys[index])) for index, key in _keys_of(template).items()}
    return rebuild(graph | outputs, *arguments)


def reread_after(graph: Graph, keys: Keys, gate: Any, token: str) -> tuple[Graph, Keys]:
    """Copies of the tasks, which wait for `gate`. Blocks that are held in memory are shared.

    dask.graph_manipulation.bind has this job, but loses track of many graphs.
    """
    tasks = [key for key, node in graph.items() if isinstance(node, Task | Alias)]
    copies = {key: (f"{key_split(key)}-{token}", i) for i, key in enumerate(tasks)}
    layer = {}
    for key, copy in copies.items():
        task = graph[key].substitute(copies, key=copy)
        is_root = isinstance(task, Task) and not any(other in copies for other in graph[key].dependencies)
        layer[copy] = Task(copy, first, task, TaskRef(gate)) if is_root else task
    return layer, {index: copies.get(key, key) for index, key in keys.items()}

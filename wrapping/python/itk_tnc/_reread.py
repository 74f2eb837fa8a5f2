"""A second reading of a Dask array. dask.graph_manipulation.bind has this job, but loses track of many graphs."""

from __future__ import annotations

from typing import Any, TypeVar

import dask.array as da
from dask._task_spec import convert_legacy_graph
from dask.base import tokenize
from dask.core import flatten
from dask.graph_manipulation import checkpoint
from dask.highlevelgraph import HighLevelGraph
from dask.task_spec import Alias, Task, TaskRef
from dask.utils import key_split

T = TypeVar("T")


def _first(value: T, _: object) -> T:
    return value


def reread_after(array: Any, earlier: Any) -> Any:
    """The same array from copies of its tasks, which wait for `earlier`. Blocks that are held in memory are shared."""
    gate = checkpoint(earlier)
    token = tokenize(array, gate)
    outputs = list(flatten(array.__dask_keys__()))
    graph = convert_legacy_graph(dict(array.__dask_optimize__(array.__dask_graph__(), outputs)))
    tasks = [key for key, node in graph.items() if isinstance(node, (Task, Alias))]
    copies = {key: (f"{key_split(key)}-{token}", i) for i, key in enumerate(tasks)}

    layer = {key: node for key, node in graph.items() if key not in copies}
    for key, copy in copies.items():
        task = graph[key].substitute(copies, key=copy)
        is_root = isinstance(task, Task) and not any(other in copies for other in graph[key].dependencies)
        layer[copy] = Task(copy, _first, task, TaskRef(gate.key)) if is_root else task
    name = f"reread-{token}-blocks"
    layer.update({(name, *key[1:]): Alias((name, *key[1:]), copies.get(key, key)) for key in outputs})
    return da.Array(HighLevelGraph.from_collections(name, layer, [array, gate]), name, array.chunks, meta=array)

"""Groups of variables, and the calls that build them."""
import itertools
import math
import operator
from typing import Any, Iterable, NamedTuple, Optional, Sequence, Union

import numpy as np

from . import _membership
from ._library import CONSTANTS, Error, Lock, check, create, lib, warn
from ._membership import Graph, indices


class _Grid(NamedTuple):
    height: int
    width: int
    channels: int
    may_be_swapped: bool


def _splits(shape: Iterable[int]) -> set[int]:
    """Return the sizes at which a shape cuts a flat array."""
    return {1, *itertools.accumulate(shape, operator.mul)}


class Groups:
    """Overlapping groups over some variables, numbered from 0.

    They define the norm that sums each group's weight times its largest
    |w_j|. Variables in no group are unpenalised. `groups` may be:

    - lists of indices, such as [[0, 1], [1, 2]];
    - a membership matrix, sparse or boolean, with a row for each variable and
      a column for each group, as SPAMS's groups_var has;
    - SPAMS's graph: a dict of groups_var, groups and eta_g.

    `weights` has one for each group; the default is 1. Any of these forms can
    stand in for a Groups in a call, but a Groups keeps its flows, so a series
    of like prox() calls is faster than the first. The calls that add groups
    return it, and so can be chained. It can be pickled, and a copy is
    independent of the original.
    """

    def __init__(self, variables: int, groups: Any = (),
                 weights: Optional[Iterable[float]] = None) -> None:
        self._variables = operator.index(variables)
        self._grids: tuple[_Grid, ...] = ()
        self._open()
        given = _membership.read(groups)
        if isinstance(given, Graph):
            self._add_graph(given, weights)
            return
        _membership.refuse_disguised_matrix(given, variables)
        for members, weight in zip(given, self._weights(weights, len(given))):
            self.add(members, weight)

    def _open(self) -> None:
        self._lock = Lock()
        self._handle = create("groups", f"make {self._variables} variables",
                              max(self._variables, 0))
        # Each call of the library that added groups. A copy repeats them.
        self._steps: list[tuple[str, tuple[Any, ...]]] = []

    @staticmethod
    def _weights(given: Optional[Iterable[float]], count: int) -> list[float]:
        weights = [1.0] * count if given is None else list(given)
        if len(weights) != count:
            raise Error(f"{len(weights)} weights for {count} groups")
        return weights

    @property
    def variables(self) -> int:
        """The number of variables."""
        return self._variables

    def __len__(self) -> int:
        return int(lib.pf_groups_count(self._handle))

    def __repr__(self) -> str:
        return f"<{len(self)} groups over {self._variables} variables>"

    def __getstate__(self) -> dict[str, Any]:
        with self._lock.checked():
            state = dict(vars(self), _steps=list(self._steps))
        del state["_lock"], state["_handle"]
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._open()
        for name, arguments in state["_steps"]:
            self._add("copy the groups", name, *arguments)

    def _call(self, name: str, *arguments: Any) -> int:
        with self._lock.checked():
            return int(getattr(lib, name)(self._handle, *arguments))

    def _add(self, doing: str, name: str, *arguments: Any) -> "Groups":
        passed = [a.ctypes.data if isinstance(a, np.ndarray)
                  else a.as_struct() if isinstance(a, _membership.IndexLists)
                  else a for a in arguments]
        with self._lock.checked():
            check(getattr(lib, name)(self._handle, *passed), doing)
            self._steps.append((name, arguments))
        return self

    def _add_graph(self, graph: Graph,
                   weights: Optional[Iterable[float]]) -> None:
        count = len(graph.members.starts) - 1
        if graph.variables != self._variables:
            raise Error(f"the membership matrix is {graph.variables} by "
                        f"{count}, but needs a row for each of "
                        f"{self._variables} variables, and a column for each "
                        "group")
        if weights is not None and graph.weights is not None:
            raise Error("weights are given twice, once as eta_g")
        weights = self._weights(graph.weights if weights is None else weights,
                                count)
        try:
            self._add("add the groups", "pf_groups_add_graph", count,
                      np.array(weights, np.float64), graph.members,
                      graph.subgroups)
        except Error as error:
            if error.status != CONSTANTS["PF_ERR_ARGUMENT"]:
                raise
            raise Error("the graph's groups has a cycle, so a group would "
                        "hold itself", error.status) from None

    def add(self, members: Iterable[int], weight: float = 1,
            subgroups: Iterable[int] = ()) -> "Groups":
        """Add the union of some variables and some earlier groups."""
        own, nested = indices(members), indices(subgroups)
        if own.size == self._variables:
            _membership.refuse_disguised_matrix([own], self._variables)
        return self._add(f"add group {len(self)}", "pf_groups_add_nested",
                         weight, own, own.size, nested, nested.size)

    def add_runs(self, length: int, weight: float = 1) -> "Groups":
        """Add every run of consecutive variables. Length 1 is the l1 norm."""
        return self._add(f"add runs of {length}", "pf_groups_add_runs", weight,
                         length)

    def add_squares(self, shape: Union[int, Sequence[int], None] = None,
                    second: Optional[int] = None, /,
                    side: Optional[int] = None, channels: Optional[int] = None,
                    weight: float = 1, *, width: Optional[int] = None,
                    height: Optional[int] = None) -> "Groups":
        """Add every square of an image, with all its channels.

        Call it as add_squares(image.shape), or with width= and height=. `side`
        is 3 and `channels` is 1 unless given. Variables are in the order of
        image.ravel(). Two bare numbers are the width and then the height,
        which is not the order of a shape; so they are checked against the
        image, and draw a warning if that comes flattened.
        """
        if isinstance(shape, Sequence):
            if (len(shape) not in (2, 3) or any(
                    n is not None for n in (second, width, height, channels))):
                raise Error("a shape is (height, width) or (height, width, "
                            "channels), and side= is given by name")
            height, width, channels = (*shape, 1)[:3]
        elif shape is not None and width is None:
            width = shape
        elif shape is not None:
            raise TypeError("add_squares got the width twice")
        if second is not None and height is not None:
            raise TypeError("add_squares got the height twice")
        height = height if second is None else second
        if width is None or height is None:
            raise TypeError("add_squares needs a shape, or width and height")
        if (second is not None and channels is None and side is not None
                and side > 1 and width * height * side == self._variables):
            raise Error(f"{width}, {height}, {side} are read as width, height "
                        "and side, which covers only one channel; call "
                        "add_squares(image.shape), or give channels=")
        side = 3 if side is None else side
        channels = 1 if channels is None else channels
        self._add(f"add squares of {side} on {width}x{height}x{channels}",
                  "pf_groups_add_squares", weight, width, height, channels,
                  side)
        self._grids += (_Grid(height, width, channels,
                              second is not None and width != height),)
        return self

    def add_tree(self, parents: Iterable[int], weight: float = 1,
                 first: int = 0) -> "Groups":
        """Add each node with its descendants. A root's parent is -1.

        Node i is variable first + i, and comes after its parent.
        """
        array = indices(parents)
        return self._add("add the tree", "pf_groups_add_tree", weight, first,
                         array, array.size)

    def _check_grids(self, shape: tuple[int, ...]) -> None:
        """Compare the grids of squares with the shape of the variables."""
        given = _splits(shape)
        for height, width, channels, may_be_swapped in self._grids:
            grid = _splits((height, width, channels))
            described = (f"the squares are on a grid {width} wide and "
                         f"{height} high with {channels} channels")
            if len(given) <= 2 or max(grid) != self._variables:
                if may_be_swapped:
                    warn(f"{described}, which cannot be checked here; confirm "
                         "it with add_squares(image.shape), or with width= "
                         "and height=")
            elif not (given <= grid or grid <= given):
                raise Error(f"{described}, but the array's shape is {shape}; "
                            "call add_squares(image.shape)")


def groups_over(groups: Any, *shape: int) -> Groups:
    """Return any form of groups as a Groups over variables of that shape."""
    variables = math.prod(shape)
    if not isinstance(groups, Groups):
        return Groups(variables, groups)
    if groups.variables != variables:
        raise Error(f"the groups are over {groups.variables} variables, "
                    f"not {variables}")
    groups._check_grids(shape)
    return groups

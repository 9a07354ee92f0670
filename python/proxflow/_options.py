"""A subtractor's settings, checked, and in the library's terms."""
import dataclasses
import math
import operator
from typing import Any, Optional, Sequence, Union

import numpy as np
import numpy.typing as npt

from . import _frames, _library
from ._library import CONSTANTS, Error, lib, require

Size = Union[str, Sequence[int]]

_PRESETS = {"default": CONSTANTS["PF_PRESET_DEFAULT"],
            "paper": CONSTANTS["PF_PRESET_PAPER"]}
_AUTO_PIXELS = 960 * 540
# The working pixels that the smallest object needs.
_MIN_OBJECT = 10


def read_roi(roi: Any) -> Optional[npt.NDArray[np.bool_]]:
    if roi is None:
        return None
    image = np.asarray(_frames.from_umat(roi))
    if image.ndim not in (2, 3):
        raise Error(f"roi must be an image, not of shape {image.shape}")
    return np.asarray(np.atleast_3d(image != 0).any(2))


@dataclasses.dataclass(frozen=True, eq=False)
class Options:
    rate: float
    sensitivity: float
    hold: float
    min_size: float
    train: Optional[int]
    threads: int
    roi: Optional[npt.NDArray[np.bool_]]
    freeze: bool
    raw: bool
    groups: bool
    preset: str
    lambda_: Optional[float]
    tolerance: Optional[float]
    fixed_camera: bool
    keep_weather: bool
    size: Size
    value_range: Optional[Sequence[float]]
    event_gap: float
    event_length: float

    def __post_init__(self) -> None:
        if self.preset not in _PRESETS:
            raise Error(f"preset must be one of {tuple(_PRESETS)}, not "
                        f"{self.preset!r}")
        require("rate", self.rate, 1e-4, 1e4)
        require("sensitivity", self.sensitivity, 0.1, 10)
        require("hold", self.hold, 0, CONSTANTS["PF_MAX_HOLD"])
        require("min_size", self.min_size, 0, 1e9)
        require("threads", self.threads, 1, CONSTANTS["PF_MAX_THREADS"])
        require("event_gap", self.event_gap, 0, 1e9)
        require("event_length", self.event_length, 0, 1e9)
        if self.train is not None:
            require("train", self.train, 1, 1e6)
        if self.lambda_ is not None:
            require("lambda_", self.lambda_, 1e-4, 1e4)
        if self.tolerance is not None:
            require("tolerance", self.tolerance,
                    1e-15 if self.preset == "paper" else 0, 1)
        self._check_size()
        window = self.value_range
        if window is not None and not (
                np.shape(window) == (2,)
                and -math.inf < window[0] < window[1] < math.inf):
            raise Error(f"value_range must be (low, high), not {window}")
        self.settings()

    def _check_size(self) -> None:
        if isinstance(self.size, str) and self.size in ("auto", "native"):
            return
        if np.shape(self.size) != (2,):
            raise Error("size must be 'auto', 'native' or (width, height), "
                        f"not {self.size!r}")
        for side in np.asarray(self.size):
            require("each side of size", operator.index(side),
                    CONSTANTS["PF_MIN_SIDE"], CONSTANTS["PF_MAX_SIDE"])

    def working_shape(self, height: int, width: int) -> tuple[int, int]:
        """Return the height and width at which such frames are solved."""
        if not isinstance(self.size, str):
            return int(self.size[1]), int(self.size[0])
        excess = height * width / _AUTO_PIXELS
        if self.min_size:
            excess = min(excess, self.min_size / _MIN_OBJECT)
        if self.size == "native" or excess <= 1:
            return height, width
        scale = math.sqrt(excess)
        return round(height / scale), round(width / scale)

    def settings(self, area_ratio: float = 1) -> _library.Settings:
        """`area_ratio` is the working pixels for each of the frame's."""
        s = _library.Settings()
        lib.pf_separator_defaults(s, _PRESETS[self.preset])
        s.train = s.train if self.train is None else self.train
        s.tolerance = s.tolerance if self.tolerance is None else self.tolerance
        s.lambda_ = (self.lambda_ or s.lambda_) / self.sensitivity
        s.threads, s.hold = self.threads, self.hold
        s.min_size = self.min_size * area_ratio
        s.clean_up = bool((s.clean_up or self.min_size) and not self.raw)
        s.groups, s.freeze = bool(self.groups), bool(self.freeze)
        s.fixed_camera = bool(self.fixed_camera)
        return s

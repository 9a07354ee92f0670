"""The separator and the tracker, with the calls of OpenCV's subtractors."""
import os
import pathlib
import struct
import tempfile
import threading
import warnings
from ctypes import byref, c_size_t
from typing import Any, Iterable, NamedTuple, Optional, Union

import numpy as np
import numpy.typing as npt

from . import _library
from ._library import Error, Handle, check, create, lib

Image = npt.NDArray[np.uint8]
Path = Union[str, "os.PathLike[str]"]

_FORMATS = {1: 0, 3: 2, 4: 4}  # PF_GREY, PF_BGR and PF_BGRA, by channels
_PRESETS = ("default", "paper")
# The magic, the version, the preset, the width, the height and the channels.
_HEADER = struct.Struct("<8s5I")


class Object(NamedTuple):
    """Something in view. Its id survives a brief occlusion or a split."""
    id: int
    x: int
    y: int
    width: int
    height: int
    area: int
    moving: bool


def _as_rows(frame: Image) -> Image:
    """Return height x width x channels, copied only if rows are not dense."""
    if not isinstance(frame, np.ndarray) or frame.dtype != np.uint8:
        kind = getattr(frame, "dtype", type(frame).__name__)
        raise TypeError(f"a frame must be an array of uint8, not {kind}")
    rows = frame[..., None] if frame.ndim == 2 else frame
    if rows.ndim != 3 or rows.shape[2] not in _FORMATS:
        raise Error("a frame must be grey, BGR or BGRA, not of shape "
                    f"{frame.shape}")
    dense = (rows[:1].flags.c_contiguous
             and abs(rows.strides[0]) >= rows[:1].size)
    return rows if dense else np.ascontiguousarray(rows)


def _pixels(rows: Image) -> _library.Pixels:
    return _library.Pixels(_FORMATS[rows.shape[2]], (rows.ctypes.data,),
                           (rows.strides[0],))


def _require(name: str, value: float, low: float, high: float) -> None:
    if not low <= value <= high:
        raise Error(f"{name} must be from {low:g} to {high:g}, not {value}")


class BackgroundSubtractor:
    """Stands in for cv2.createBackgroundSubtractorMOG2().

    The size is that of the first frame. The first `train` masks are empty,
    unless read_ahead() or load() has been called. `rate` is in frames a
    second, and `roi` is an image that is not 0 where to look. The other
    settings are the options of `proxflow run`. Threads may share one.
    """

    def __init__(self, *, rate: float = 25, sensitivity: float = 1,
                 hold: float = 60, min_size: float = 0,
                 train: Optional[int] = None, threads: int = 1,
                 roi: Optional[npt.ArrayLike] = None, freeze: bool = False,
                 raw: bool = False, groups: bool = True,
                 preset: str = "default", lambda_: Optional[float] = None,
                 tolerance: Optional[float] = None,
                 fixed_camera: bool = False,
                 keep_weather: bool = False) -> None:
        if preset not in _PRESETS:
            raise Error(f"preset must be one of {_PRESETS}, not {preset!r}")
        s = self._settings = _library.Settings()
        lib.pf_separator_defaults(byref(s), _PRESETS.index(preset))
        train = s.train if train is None else train
        lambda_ = s.lambda_ if lambda_ is None else lambda_
        s.tolerance = s.tolerance if tolerance is None else tolerance
        _require("rate", rate, 1e-4, 1e4)
        _require("sensitivity", sensitivity, 0.1, 10)
        _require("hold", hold, 0, 3600)
        _require("min_size", min_size, 0, 1e9)
        _require("train", train, 1, 1e6)
        _require("threads", threads, 1, 64)
        _require("lambda_", lambda_, 1e-4, 1e4)
        _require("tolerance", s.tolerance, 1e-15 * s.preset, 1)
        s.train, s.threads, s.hold, s.min_size = train, threads, hold, min_size
        s.lambda_, s.groups, s.freeze = lambda_ / sensitivity, groups, freeze
        s.clean_up = bool((s.clean_up or min_size) and not raw)
        s.fixed_camera = fixed_camera
        self._keep_weather, self._camera_lost = keep_weather, False
        self._freeze, self._interval = freeze, 1 / rate
        self._roi = None if roi is None else np.asarray(roi) != 0
        self._lock = threading.Lock()
        self._separator: Optional[Handle] = None
        self._tracker: Optional[Handle] = None
        self._shape = (0, 0, 0)
        self._untrained: Optional[Image] = None
        self._objects: list[Object] = []

    def _create(self, height: int, width: int,
                channels: int) -> tuple[Handle, Handle]:
        doing = f"work on frames of {width}x{height}"
        separator = create("separator", doing, width, height, channels,
                           byref(self._settings))
        if self._roi is not None:
            if self._roi.shape[:2] != (height, width):
                raise Error(f"roi has the shape {self._roi.shape}, but "
                            f"frames are {width}x{height}")
            region = np.ascontiguousarray(np.atleast_3d(self._roi).any(2))
            check(lib.pf_separator_set_region(separator, region.ctypes.data,
                                              width), "set the region")
        tracker = create("tracker", doing, width, height,
                         self._settings.min_size)
        lib.pf_tracker_keep_weather(tracker, self._keep_weather)
        return separator, tracker

    def _accept(self, frame: Image) -> Image:
        rows = _as_rows(frame)
        height, width, channels = rows.shape
        if self._separator is None:
            shape = height, width, min(channels, 3)
            self._separator, self._tracker = self._create(*shape)
            self._shape = shape
        if (height, width) != self._shape[:2]:
            raise Error(f"the frame's size is {width}x{height}, but the "
                        f"background's is {self._shape[1]}x{self._shape[0]}")
        if channels > 1 and self._shape[2] == 1:
            raise Error("the frame has colour, but the background is grey")
        return rows

    def read_ahead(self, frames: Iterable[Image]) -> None:
        """Learn from a recording's first frames; 300 is a good number.

        Then apply() it from its start, and every frame gets a mask.
        """
        with self._lock:
            count = 0
            for count, frame in enumerate(frames, 1):
                rows = self._accept(frame)
                if count == 1:
                    lib.pf_separator_relearn(self._separator)
                check(lib.pf_separator_preview_pixels(
                    self._separator, byref(_pixels(rows))), "read ahead")
            if not count:
                raise Error("cannot read ahead: there are no frames")
            check(lib.pf_separator_learn(self._separator), "read ahead")
            self._untrained = None

    def apply(self, image: Image, fgmask: Optional[Image] = None,
              learningRate: float = -1, *,
              interval: Optional[float] = None) -> Image:
        """Return the frame's mask, of 0 and 255.

        As in OpenCV, it is put into `fgmask` if that fits; a learningRate of
        0 leaves the background alone, and 1 learns it again. `interval` is
        the seconds since the last frame, where the rate is not steady.
        """
        interval = self._interval if interval is None else interval
        _require("interval", interval, 0, 1e9)
        if 0 < learningRate < 1:
            warnings.warn("a learningRate between 0 and 1 is not used; set "
                          "hold= instead", stacklevel=2)
        with self._lock:
            rows = self._accept(image)
            self._settings.freeze = self._freeze or learningRate == 0
            check(lib.pf_separator_adjust(self._separator,
                                          byref(self._settings)), "adjust")
            if learningRate >= 1:
                lib.pf_separator_relearn(self._separator)
            mask = np.empty(self._shape[:2], np.uint8)
            info = _library.FrameInfo()
            check(lib.pf_separator_process_pixels(
                self._separator, byref(_pixels(rows)), interval,
                mask.ctypes.data, mask.strides[0], byref(info)), "separate")
            self._untrained = rows.copy() if info.learning else None
            self._camera_lost = bool(info.camera_lost)
            self._track(interval)
        if (fgmask is None or fgmask.shape != mask.shape
                or fgmask.dtype != mask.dtype):
            return mask
        fgmask[...] = mask
        return fgmask

    def _track(self, interval: float) -> None:
        tracked = _library.Tracked()
        check(lib.pf_tracker_follow(self._tracker, self._separator, interval,
                                    byref(tracked)), "follow objects")
        self._objects = [Object(o.id, o.box.x, o.box.y, o.box.width,
                                o.box.height, o.area, bool(o.moving))
                         for o in tracked.objects[:tracked.count] if o.id]

    @property
    def objects(self) -> list[Object]:
        """Those of the last frame."""
        return self._objects

    @property
    def camera_lost(self) -> bool:
        """Whether the last mask is empty because the camera moved too far."""
        return self._camera_lost

    @property
    def learning(self) -> bool:
        """Whether there is no background yet, so that masks are empty."""
        return self._separator is None or self._untrained is not None

    def getBackgroundImage(self) -> Optional[Image]:
        """Return it as BGR or grey.

        It is the last frame while learning, and None before the first.
        """
        with self._lock:
            if self._separator is None:
                return None
            image = np.empty(self._shape, np.uint8)
            if self._untrained is None:
                check(lib.pf_separator_background(
                    self._separator, image.ctypes.data, image.strides[0]),
                    "give the background")
                image = image[..., ::-1]
            else:
                image[...] = self._untrained[..., :3]
            return image[..., 0] if self._shape[2] == 1 else image.copy()

    def save(self, path: Path) -> None:
        """Write the model, leaving either the old file or the whole new one.

        `proxflow run --load-model` reads it, if it has colour.
        """
        with self._lock:
            if self._separator is None:
                raise Error("cannot save: there is no background yet")
            size = c_size_t()
            check(lib.pf_separator_save(self._separator, None, 0, byref(size)),
                  "save")
            model = np.empty(size.value, np.uint8)
            check(lib.pf_separator_save(self._separator, model.ctypes.data,
                                        size, byref(size)), "save")
            self._untrained = None
        target = pathlib.Path(path).resolve()
        with tempfile.TemporaryDirectory(dir=target.parent) as folder:
            part = pathlib.Path(folder, "model")
            with part.open("wb") as file:
                file.write(model.data)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                part.chmod(target.stat().st_mode)
            part.replace(target)

    def load(self, path: Path) -> None:
        """Go on from a saved model. Nothing changes if it is refused."""
        model = pathlib.Path(path).read_bytes()
        magic, _, _, width, height, channels = _HEADER.unpack_from(
            model.ljust(_HEADER.size))
        if magic != b"PROXFLOW" or channels not in (1, 3):
            raise Error(f"cannot load {path}: it is damaged, or no model")
        with self._lock:
            shape = (height, width, channels)
            if self._separator is not None:
                shape = self._shape
            separator, tracker = self._create(*shape)
            check(lib.pf_separator_load(separator, model, len(model)),
                  f"load {path}")
            self._separator, self._tracker = separator, tracker
            self._shape, self._untrained, self._objects = shape, None, []

    def __reduce__(self) -> Any:
        raise TypeError("a BackgroundSubtractor cannot be copied or pickled; "
                        "use save() and load()")

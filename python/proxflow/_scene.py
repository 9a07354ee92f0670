"""The library's separator at the working size, made safe to copy and fork."""
import os
from ctypes import byref, c_size_t
from typing import Any, Iterator, Optional

import numpy as np

from . import _frames, _library
from ._frames import Image
from ._library import CONSTANTS, Handle, check, create, lib

Shape = tuple[int, int, int]

# Large frames are learned from fewer samples.
_SAMPLE_BYTES, _MIN_SAMPLES = 64 << 20, 10


class TrainingFrames:
    """The frames that a background will be learned from.

    The library cannot hand back a half-learned background, so they wait here
    until they are all in. These are just the ones that it would keep: the
    first under the paper preset, and otherwise an even sample.
    """

    def __init__(self, shape: Shape, settings: _library.Settings) -> None:
        self._thins = settings.preset != CONSTANTS["PF_PRESET_PAPER"]
        affordable = _SAMPLE_BYTES // int(np.prod(shape)) // 2 * 2
        self._capacity = settings.train
        if self._thins:
            self._capacity = min(max(affordable, _MIN_SAMPLES),
                                 CONSTANTS["PF_PREVIEW_SAMPLE"])
        self._kept: list[Image] = []
        self._spacing = 1
        self.count = 0

    @property
    def wants_next(self) -> bool:
        return (self.count % self._spacing == 0
                and (self._thins or len(self._kept) < self._capacity))

    def add(self, rows: Optional[Image]) -> None:
        """Keep the array itself. It may be None unless `wants_next`."""
        if self.wants_next and rows is not None:
            if len(self._kept) == self._capacity:
                del self._kept[1::2]
                self._spacing *= 2
            self._kept.append(rows)
        self.count += 1

    def drain(self) -> Iterator[Image]:
        """Yield a frame for each that was added, letting go of them in turn.

        One that was dropped is stood in for by the last that was kept.
        """
        for index in range(self.count):
            if index % self._spacing == 0 and self._kept:
                rows = self._kept.pop(0)
            yield rows


class Scene:
    """A background, or the frames for one. The caller holds a lock."""

    def __init__(self, shape: Shape, settings: _library.Settings) -> None:
        self.shape = shape
        self._settings = settings
        self._region: Optional[Image] = None
        self._open(None)
        self.relearn()

    def _open(self, model: Optional[bytes]) -> None:
        height, width, channels = self.shape
        self._handle = create("separator",
                              f"work on frames of {width}x{height}", width,
                              height, channels, self._settings)
        self._process = os.getpid()
        self.set_region(self._region)
        if model is not None:
            self.load(model, "copy the background")

    @property
    def handle(self) -> Handle:
        """The separator. A forked child lacks its threads, so makes a copy."""
        if self._process != os.getpid() and self._settings.threads > 1:
            self._open(None if self.learning else self._export())
        return self._handle

    def __getstate__(self) -> dict[str, Any]:
        state = dict(vars(self), _settings=bytes(self._settings),
                     model=None if self.learning else self._export())
        del state["_handle"]
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        model = state.pop("model")
        vars(self).update(state)
        self._settings = _library.Settings.from_buffer_copy(state["_settings"])
        self._open(model)

    @property
    def learning(self) -> bool:
        return self._training is not None

    @property
    def has_frames(self) -> bool:
        return self._training is None or self._training.count > 0

    def set_region(self, region: Optional[Image]) -> None:
        check(lib.pf_separator_set_region(
            self.handle, None if region is None else region.ctypes.data,
            self.shape[1]), "set the region")
        self._region = region

    def adjust(self, settings: _library.Settings) -> None:
        check(lib.pf_separator_adjust(self.handle, settings), "adjust")
        self._settings = settings

    def new_training_frames(self) -> TrainingFrames:
        return TrainingFrames(self.shape, self._settings)

    def relearn(self) -> None:
        lib.pf_separator_relearn(self.handle)
        self._training: Optional[TrainingFrames] = self.new_training_frames()
        self._last_frame: Optional[Image] = None

    def learn(self, read_ahead: Optional[TrainingFrames] = None) -> None:
        """Make the background from frames read ahead, or from those so far."""
        frames = read_ahead or self._training
        if frames is None:
            return
        # If this fails part of the way, learning starts afresh.
        self.relearn()
        self._hand_over(frames, as_preview=read_ahead is not None)
        check(lib.pf_separator_learn(self.handle), "learn the background")
        self._training = None

    def _hand_over(self, frames: TrainingFrames, as_preview: bool) -> None:
        mask = np.empty(self.shape[:2], np.uint8)
        for rows in frames.drain():
            if as_preview:
                check(lib.pf_separator_preview_pixels(
                    self.handle, _frames.pixels(rows)), "read ahead")
            else:
                self._separate(rows, 0, mask)

    def _separate(self, rows: Image, interval: float,
                  mask: Image) -> _library.FrameInfo:
        info = _library.FrameInfo()
        check(lib.pf_separator_process_pixels(
            self.handle, _frames.pixels(rows), interval, mask.ctypes.data,
            mask.strides[0], info), "separate")
        return info

    def process(self, rows: Image, interval: float) -> tuple[Image, bool]:
        """Return the frame's mask, and whether the camera is lost."""
        if self._training and self._training.count < self._settings.train:
            self._last_frame = rows.copy()
            self._training.add(self._last_frame)
            return np.zeros(self.shape[:2], np.uint8), False
        self.learn()
        mask = np.empty(self.shape[:2], np.uint8)
        return mask, bool(self._separate(rows, interval, mask).camera_lost)

    def background(self) -> Optional[Image]:
        """Return it as BGR or grey, or the last frame while learning."""
        image = np.empty(self.shape, np.uint8)
        if not self.learning:
            check(lib.pf_separator_background(
                self.handle, image.ctypes.data, image.strides[0]),
                "give the background")
            return image[..., ::-1].copy()
        if self._last_frame is None:
            return None
        image[...] = self._last_frame[..., :3]
        return image

    def _export(self) -> bytes:
        """Saving uses none of the separator's threads."""
        size = c_size_t()
        check(lib.pf_separator_save(self._handle, None, 0, byref(size)),
              "save")
        model = np.empty(size.value, np.uint8)
        check(lib.pf_separator_save(self._handle, model.ctypes.data, size,
                                    byref(size)), "save")
        return model.tobytes()

    def save(self) -> bytes:
        """Return the model, which ends any learning."""
        self.learn()
        return self._export()

    def load(self, model: bytes, doing: str) -> None:
        check(lib.pf_separator_load(self.handle, model, len(model)), doing)
        self._training = self._last_frame = None

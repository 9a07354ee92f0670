"""The separator and the tracker, with the calls of OpenCV's subtractors."""
import dataclasses
import os
import pathlib
import pickle
import struct
import tempfile
from typing import Any, Generic, Iterable, Optional, Sequence, TypeVar, Union

import numpy as np
import numpy.typing as npt

from . import _frames, _library
from ._frames import Image
from ._library import Error, Lock, require, warn
from ._options import Options, Size, read_roi
from ._scene import Scene
from ._value_range import ValueRange
from .tracking import Event, Object, Tracking

__all__ = ["BackgroundSubtractor", "Object"]

Path = Union[str, "os.PathLike[str]"]
Value = TypeVar("Value")

# The magic, the version, the preset, the width, the height and the channels.
_HEADER = struct.Struct("<8s5I")
_FIXED_SETTINGS = ("preset", "size", "threads", "train")


class _Setting(Generic[Value]):
    """One of the constructor's arguments, which can be read and set."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, subtractor: Any, owner: Any = None) -> Value:
        value: Any = (self if subtractor is None
                      else getattr(subtractor._options, self._name))
        if isinstance(value, np.ndarray):
            # A change in place would not reach the library.
            value = value.view()
            value.flags.writeable = False
        result: Value = value
        return result

    def __set__(self, subtractor: Any, value: Value) -> None:
        subtractor._change(self._name, value)


def _write_whole(path: Path, content: bytes) -> None:
    target = pathlib.Path(path).resolve()
    with tempfile.TemporaryDirectory(dir=target.parent) as folder:
        part = pathlib.Path(folder, "model")
        with part.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            part.chmod(target.stat().st_mode)
        part.replace(target)


class BackgroundSubtractor:
    """Finds the foreground of a video, frame by frame, as OpenCV's MOG2 does.

    Frames are BGR, BGRA or grey, as arrays of uint8, uint16 or floats, or as
    cv2.UMat. The first one sets their size. The first `train` masks are empty,
    unless read_ahead() or load() came first, or apply() is told to stop
    learning.

    rate          Frames a second. Times are in seconds.
    sensitivity   0.1 to 10. Higher finds fainter things, and more noise.
    hold          Seconds for which something that stops stays foreground.
    min_size      Pixels of the smallest object; 0 goes by the frame's size.
    train         Frames to learn from: 50, or 200 under the paper preset.
    threads       Cores to use. Masks do not depend on it.
    roi           An image of the frames' size that is not 0 where to look.
    freeze        Never update the background once it is learned.
    raw           Neither remove specks nor fill holes.
    groups        False penalises each pixel alone, not in 3x3 squares.
    preset        "default", or "paper" for the slow model of Mairal et al.
    lambda_       The penalty on foreground: 1, in units of the noise, or 0.14
                  under the paper preset. It is divided by `sensitivity`.
    tolerance     Solve each whole frame to this relative duality gap, which
                  is slow. 0 (one cut), or 1e-4 under the paper preset.
    fixed_camera  Do not follow the camera's motion.
    keep_weather  Let rain, snow and swarms of specks count as moving objects.
    size          The size that frames are solved at: "native", (width,
                  height), or "auto", which scales down those of more than
                  960x540 pixels. Results are always at the frames' size.
    value_range   The values of black and white in uint16 and float frames.
                  None takes them from the first frame. NaN is black.
    event_gap     Seconds of stillness that end an event.
    event_length  Shorter events are left out. Below 0.2 seconds, objects
                  count whether or not they move.

    Each is also an attribute that can be set between frames; but preset, size,
    threads and train only before the first.

    Threads may share a subtractor, and a forked child may go on with one. It
    can be pickled or copied: the copy gives the same masks and goes on with
    the event in progress, but gives new ids to the objects in view.
    """

    rate = _Setting[float]()
    sensitivity = _Setting[float]()
    hold = _Setting[float]()
    min_size = _Setting[float]()
    train = _Setting[Optional[int]]()
    threads = _Setting[int]()
    roi = _Setting[Optional[npt.ArrayLike]]()
    freeze = _Setting[bool]()
    raw = _Setting[bool]()
    groups = _Setting[bool]()
    preset = _Setting[str]()
    lambda_ = _Setting[Optional[float]]()
    tolerance = _Setting[Optional[float]]()
    fixed_camera = _Setting[bool]()
    keep_weather = _Setting[bool]()
    size = _Setting[Size]()
    value_range = _Setting[Optional[Sequence[float]]]()
    event_gap = _Setting[float]()
    event_length = _Setting[float]()

    def __init__(self, *, rate: float = 25, sensitivity: float = 1,
                 hold: float = 60, min_size: float = 0,
                 train: Optional[int] = None, threads: int = 1,
                 roi: Optional[npt.ArrayLike] = None, freeze: bool = False,
                 raw: bool = False, groups: bool = True,
                 preset: str = "default", lambda_: Optional[float] = None,
                 tolerance: Optional[float] = None,
                 fixed_camera: bool = False, keep_weather: bool = False,
                 size: Size = "native",
                 value_range: Optional[Sequence[float]] = None,
                 event_gap: float = 1, event_length: float = 0.2) -> None:
        self._options = Options(
            rate=rate, sensitivity=sensitivity, hold=hold, min_size=min_size,
            train=train, threads=threads, roi=read_roi(roi), freeze=freeze,
            raw=raw, groups=groups, preset=preset, lambda_=lambda_,
            tolerance=tolerance, fixed_camera=fixed_camera,
            keep_weather=keep_weather, size=size, value_range=value_range,
            event_gap=event_gap, event_length=event_length)
        self._lock = Lock()
        self._scene: Optional[Scene] = None
        self._frame_shape: Optional[tuple[int, int]] = None
        self._values = ValueRange()
        self._tracking = Tracking(self._options)
        self._camera_lost = False
        self._warned: frozenset[str] = frozenset()

    def __getstate__(self) -> dict[str, Any]:
        # What changes is pickled here, under the lock, so that even a shallow
        # copy shares none of it.
        with self._lock.checked():
            state = dict(vars(self))
            del state["_lock"]
            state["_changing"] = pickle.dumps(
                {name: state.pop(name)
                 for name in ("_scene", "_values", "_tracking")})
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _lock=Lock())
        vars(self).update(pickle.loads(vars(self).pop("_changing")))

    def _warn_once(self, topic: str, message: str) -> None:
        if topic not in self._warned:
            self._warned |= {topic}
            warn(message)

    def _change(self, name: str, value: Any) -> None:
        with self._lock.checked():
            if name in _FIXED_SETTINGS and self._scene:
                raise AttributeError(f"{name} cannot be changed after the "
                                     "first frame")
            options = dataclasses.replace(
                self._options,
                **{name: read_roi(value) if name == "roi" else value})
            if name == "roi" and self._scene and self._frame_shape:
                _set_roi(self._scene, options, self._frame_shape)
            self._options = options
            self._tracking.adjust(options)

    def _accept(self, rows: npt.NDArray[Any]) -> Scene:
        """Check a frame against the scene. The first one makes that."""
        height, width, channels = rows.shape
        scene = self._scene
        if not scene or not self._frame_shape:
            working = self._options.working_shape(height, width)
            scene = scene or Scene((*working, min(channels, 3)),
                                   self._options.settings())
            if working != scene.shape[:2]:
                raise Error(f"frames of {width}x{height} are solved at "
                            f"{working[1]}x{working[0]}, but the background's "
                            f"size is {scene.shape[1]}x{scene.shape[0]}")
            _set_roi(scene, self._options, (height, width))
            self._scene, self._frame_shape = scene, (height, width)
        if (height, width) != self._frame_shape:
            raise Error(f"the frame's size is {width}x{height}, but the "
                        f"background's is {self._frame_shape[1]}x"
                        f"{self._frame_shape[0]}")
        if channels > 1 and scene.shape[2] == 1:
            raise Error("the frame has colour, but the background is grey")
        return scene

    def _settings(self, scene: Scene, rows: npt.NDArray[Any],
                  learning_rate: float) -> _library.Settings:
        settings = self._options.settings(
            scene.shape[0] * scene.shape[1] / (rows.shape[0] * rows.shape[1]))
        settings.freeze = settings.freeze or bool(learning_rate == 0)
        if 0 < learning_rate < 1:
            self._use_learning_rate(settings, learning_rate)
        return settings

    def _use_learning_rate(self, settings: _library.Settings,
                           learning_rate: float) -> None:
        self._warn_once("learningRate", "a learningRate between 0 and 1 is "
                        "not used; set hold= instead")

    def _after_relearning(self, scene: Scene) -> None:
        """Called once the frame at a learningRate of 1 has been taken."""

    def _convert(self, rows: npt.NDArray[Any], scene: Scene,
                 values: ValueRange, is_frozen: bool = False) -> Image:
        warning = values.watch(rows, self._options.value_range, not is_frozen)
        if warning:
            self._warn_once("value_range", warning)
        return _frames.resize(values.to_bytes(rows), scene.shape)

    def read_ahead(self, frames: Iterable[Any]) -> None:
        """Learn from a recording's first frames; 300 is a good number.

        Then apply() it from its start: every frame gets a mask, and the times
        of events start again from 0. One picture of the empty scene will also
        do, as read_ahead([picture]). The old background stays until the last
        frame is in.
        """
        values, training = ValueRange(), None
        # The lock is free whenever the iterator runs, as that may use self.
        for frame in frames:
            rows = _frames.as_rows(frame)
            with self._lock.checked():
                scene = self._accept(rows)
                training = training or scene.new_training_frames()
            training.add(self._convert(rows, scene, values).copy()
                         if training.wants_next else None)
        if training is None:
            raise Error("cannot read ahead: there are no frames")
        with self._lock.checked():
            scene = self._accept(rows)
            scene.adjust(self._settings(scene, rows, -1))
            scene.learn(training)
            self._values = values
            self._tracking.rewind()

    def apply(self, image: Any, fgmask: Any = None, learningRate: float = -1,
              *, interval: Optional[float] = None) -> Any:
        """Return the frame's mask, of 0 and 255; as a UMat for a UMat.

        As in OpenCV, it is put into `fgmask` if that fits. A learningRate of 1
        starts learning again from this frame. One of 0 leaves the background
        alone, and so ends any learning: one picture at 1, then frames at 0,
        compares them with that picture. `interval` is the seconds since the
        last frame, where the rate is not steady.
        """
        _frames.check_output("fgmask", fgmask)
        rows = _frames.as_rows(image)
        interval = 1 / self._options.rate if interval is None else interval
        require("interval", interval, 0, 1e9)
        with self._lock.checked():
            scene = self._accept(rows)
            settings = self._settings(scene, rows, learningRate)
            scene.adjust(settings)
            if learningRate >= 1:
                scene.relearn()
                self._values.forget()
            elif learningRate == 0 and scene.has_frames:
                scene.learn()
            working = self._convert(rows, scene, self._values,
                                    settings.freeze and not scene.learning)
            mask, self._camera_lost = scene.process(working, interval)
            if learningRate >= 1:
                self._after_relearning(scene)
            self._tracking.follow(scene, (len(rows), rows.shape[1]), interval)
        return _frames.deliver(_frames.resize(mask, rows.shape, is_mask=True),
                               fgmask, _frames.is_umat(image))

    @property
    def objects(self) -> list[Object]:
        """Those of the last frame."""
        return self._tracking.objects

    @property
    def events(self) -> list[Event]:
        """Those that have ended, in order. The list may be cleared."""
        return self._tracking.events

    @property
    def current_event(self) -> Optional[Event]:
        """The one in progress, as soon as it is certain; otherwise None."""
        with self._lock.checked():
            return self._tracking.current_event

    def flush(self) -> list[Event]:
        """End the event in progress, and return `events`.

        Call it at the end of the video, or at a cut. Frames may follow.
        """
        with self._lock.checked():
            self._tracking.flush()
        return self.events

    @property
    def camera_lost(self) -> bool:
        """Whether the last mask is empty because the camera moved too far."""
        return self._camera_lost

    @property
    def learning(self) -> bool:
        """Whether there is no background yet, so that masks are empty."""
        scene = self._scene
        return scene is None or scene.learning

    def getBackgroundImage(self, backgroundImage: Any = None) -> Any:
        """Return it as BGR or grey, with the frames' size and type.

        It is put into `backgroundImage` if that fits. It is the last frame
        while learning, and None before the first.
        """
        _frames.check_output("backgroundImage", backgroundImage)
        with self._lock.checked():
            image = self._scene.background() if self._scene else None
            if image is None:
                return None
            image = self._values.from_bytes(
                _frames.resize(image, self._frame_shape or image.shape))
        return _frames.deliver(image[..., 0] if image.shape[2] == 1 else image,
                               backgroundImage)

    def save(self, path: Path) -> None:
        """Write the background to a file for load(), which ends any learning.

        It leaves either the old file or the whole new one. The settings and
        the value range are not in it; pickle the subtractor to keep those.
        """
        with self._lock.checked():
            if not self._scene or not self._scene.has_frames:
                raise Error("cannot save: there is no background yet")
            model = self._scene.save()
        _write_whole(path, model)

    def load(self, path: Path) -> None:
        """Go on from a saved model. Nothing changes if it is refused."""
        model = pathlib.Path(path).read_bytes()
        magic, _, _, width, height, channels = _HEADER.unpack_from(
            model.ljust(_HEADER.size))
        if magic != b"PROXFLOW" or channels not in (1, 3):
            raise Error(f"cannot load {path}: it is damaged, or no model")
        with self._lock.checked():
            scene = Scene(self._scene.shape if self._scene
                          else (height, width, channels),
                          self._options.settings())
            frame_shape, size = self._frame_shape, self._options.size
            if isinstance(size, str) and size == "native":
                frame_shape = scene.shape[:2]
            if frame_shape:
                _set_roi(scene, self._options, frame_shape)
            scene.load(model, f"load {path}")
            self._scene, self._frame_shape = scene, frame_shape
            self._tracking.rewind()
            self._tracking.restart_ids()


def _set_roi(scene: Scene, options: Options,
             frame_shape: tuple[int, int]) -> None:
    roi = options.roi
    if roi is not None and roi.shape != frame_shape:
        raise Error(f"roi has the shape {roi.shape}, but frames are "
                    f"{frame_shape[1]}x{frame_shape[0]}")
    scene.set_region(None if roi is None else _frames.resize(
        np.ascontiguousarray(roi * np.uint8(255)), scene.shape, is_mask=True))

"""The arguments, getters and setters of OpenCV's MOG2, on a subtractor."""
import math
from typing import Any, Callable, Optional

from . import _frames, _library
from ._library import CONSTANTS, Error
from ._scene import Scene
from .subtractor import BackgroundSubtractor

_HISTORY, _VAR_THRESHOLD = 500, 16
# MOG2's defaults for what has no meaning without a mixture of Gaussians, or
# without a level for shadows in the mask.
_UNUSED = {"BackgroundRatio": 0.9, "ComplexityReductionThreshold": 0.05,
           "NMixtures": 5, "ShadowThreshold": 0.5, "ShadowValue": 127,
           "VarInit": 15.0, "VarMax": 75.0, "VarMin": 4.0,
           "VarThresholdGen": 9.0}


def _unused(name: str) -> tuple[Callable[[Any], float],
                                Callable[[Any, float], None]]:
    def getter(self: Any) -> float:
        value: float = self._unused.get(name, _UNUSED[name])
        return value

    def setter(self: Any, value: float) -> None:
        if name != "ShadowValue" or value:
            self._warn_once(name, f"set{name}() has no effect in proxflow")
        self._unused = {**self._unused, name: value}

    getter.__name__, setter.__name__ = f"get{name}", f"set{name}"
    getter.__doc__ = "Return the value that was set, or MOG2's default."
    setter.__doc__ = "Keep the value and warn once, as it has no effect."
    return getter, setter


class BackgroundSubtractorMOG2(BackgroundSubtractor):
    """A BackgroundSubtractor that takes MOG2's settings.

    See createBackgroundSubtractor(). It is proxflow's model, and no mixture of
    Gaussians.
    """

    def __init__(self, history: int = _HISTORY,
                 varThreshold: float = _VAR_THRESHOLD,
                 detectShadows: bool = False, **settings: Any) -> None:
        # OpenCV, too, takes 0 and below for the default.
        history = _HISTORY if history <= 0 else history
        varThreshold = _VAR_THRESHOLD if varThreshold <= 0 else varThreshold
        for ours, theirs, is_set in (
                ("hold", "history", history != _HISTORY),
                ("sensitivity", "varThreshold",
                 varThreshold != _VAR_THRESHOLD)):
            if is_set and ours in settings:
                raise Error(f"{theirs} and {ours} set the same thing")
        settings.setdefault("size", "auto")
        super().__init__(**settings)
        self._unused: dict[str, float] = {}
        if "hold" not in settings:
            self.setHistory(history)
        if "sensitivity" not in settings:
            self.setVarThreshold(varThreshold)
        if "train" not in settings:
            self.train = min(self._options.settings().train,
                             math.ceil(history))
        self.setDetectShadows(detectShadows)

    def _clamp(self, name: str, value: float, low: float,
               high: float) -> float:
        if math.isnan(value):
            raise Error(f"{name} must be a number, not {value}")
        nearest = min(max(value, low), high)
        if nearest != value:
            self._warn_once(name, f"{name} is taken as {nearest:g}, which is "
                            "the nearest that proxflow has")
        return nearest

    def getHistory(self) -> int:
        """Return the frames for which something that stops is foreground."""
        return round(self.hold * self.rate)

    def setHistory(self, history: int) -> None:
        """Set `hold` to that many frames."""
        longest = CONSTANTS["PF_MAX_HOLD"]
        frames = self._clamp("history", history, 1, longest * self.rate)
        self.hold = min(frames / self.rate, longest)

    def getVarThreshold(self) -> float:
        """Return 16 / sensitivity^2."""
        return float(f"{_VAR_THRESHOLD / self.sensitivity ** 2:.12g}")

    def setVarThreshold(self, varThreshold: float) -> None:
        """Set `sensitivity` to 4 / sqrt(varThreshold).

        MOG2's is a threshold on the squared distance from the background.
        """
        threshold = self._clamp("varThreshold", varThreshold, 0.16, 1600)
        self.sensitivity = math.sqrt(_VAR_THRESHOLD / threshold)

    def getDetectShadows(self) -> bool:
        """Return the value that was set."""
        return self._detect_shadows

    def setDetectShadows(self, detectShadows: bool) -> None:
        """Warn once if true: shadows are always 0 in the mask, never 127."""
        if detectShadows:
            self._warn_once("detectShadows", "detectShadows has no effect in "
                            "proxflow: shadows are 0 in the mask, never 127")
        self._detect_shadows = bool(detectShadows)

    history = property(getHistory, setHistory)
    varThreshold = property(getVarThreshold, setVarThreshold)
    detectShadows = property(getDetectShadows, setDetectShadows)

    getBackgroundRatio, setBackgroundRatio = _unused("BackgroundRatio")
    getComplexityReductionThreshold, setComplexityReductionThreshold = _unused(
        "ComplexityReductionThreshold")
    getNMixtures, setNMixtures = _unused("NMixtures")
    getShadowThreshold, setShadowThreshold = _unused("ShadowThreshold")
    getShadowValue, setShadowValue = _unused("ShadowValue")
    getVarInit, setVarInit = _unused("VarInit")
    getVarMax, setVarMax = _unused("VarMax")
    getVarMin, setVarMin = _unused("VarMin")
    getVarThresholdGen, setVarThresholdGen = _unused("VarThresholdGen")

    def getDefaultName(self) -> str:
        """Return the algorithm's name."""
        return "BackgroundSubtractor_ProxFlow"

    def empty(self) -> bool:
        """Return False, as MOG2 does. See `learning`."""
        return False

    def clear(self) -> None:
        """Forget the background and the frames' size."""
        with self._lock.checked():
            self._scene = self._frame_shape = None
            self._values.forget()
            self._tracking.flush()

    def _use_learning_rate(self, settings: _library.Settings,
                           learning_rate: float) -> None:
        settings.hold = min(1 / (learning_rate * self.rate),
                            CONSTANTS["PF_MAX_HOLD"])

    def _after_relearning(self, scene: Scene) -> None:
        scene.learn()

    def _fits(self, shape: tuple[int, ...]) -> bool:
        with self._lock.checked():
            return not (self._scene and self._frame_shape) or (
                shape[:2] == self._frame_shape
                and min(shape[2], 3) <= self._scene.shape[2])

    def apply(self, image: Any, fgmask: Any = None, learningRate: float = -1,
              *, interval: Optional[float] = None) -> Any:
        """Return the frame's mask, of 0 and 255; as a UMat for a UMat.

        It is put into `fgmask` if that fits. As in MOG2, a learningRate of 0
        leaves the background alone, 1 makes this frame the background, and
        one between them stands for a history of 1 / learningRate. A frame of
        another size starts learning again. `interval` is the seconds since
        the last frame, where the rate is not steady.
        """
        rows = _frames.as_rows(image)
        if not self._fits(rows.shape):
            if learningRate < 1:
                self._warn_once("size", "the frames' size or channels have "
                                "changed, so the background is learned again")
            self.clear()
        mask = super().apply(rows, fgmask, learningRate, interval=interval)
        if _frames.is_umat(image) and not _frames.is_umat(mask):
            return _frames.deliver(mask, None, as_umat=True)
        return mask


def createBackgroundSubtractor(history: int = _HISTORY,
                               varThreshold: float = _VAR_THRESHOLD,
                               detectShadows: bool = False,
                               **settings: Any) -> BackgroundSubtractorMOG2:
    """Stand in for cv2.createBackgroundSubtractorMOG2().

    history        Frames for which something that stops stays foreground. The
                   first min(history, 50) frames are learned from, and their
                   masks are empty.
    varThreshold   Lower finds fainter things, and more noise. 16 is a
                   sensitivity of 1, and 64 is one of 0.5.
    detectShadows  True only warns: shadows are 0 in the mask, never 127.

    `settings` are those of BackgroundSubtractor, but `size` is "auto" unless
    given. The result has MOG2's getters and setters. Those that mean nothing
    here keep their value, and warn once.
    """
    return BackgroundSubtractorMOG2(history, varThreshold, detectShadows,
                                    **settings)

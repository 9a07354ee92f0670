"""Maps frames of uint16 or floats onto the library's 8 bits, and back."""
from typing import Any, Optional, Sequence

import numpy as np
import numpy.typing as npt

from ._frames import Image

Window = tuple[float, float]

# The usual values of white: unit floats, and 8, 10, 12, 14 and 16 bits.
_WHITES = (1, 255, 1023, 4095, 16383, 65535)
# Rows that are converted at once, so that no whole frame is held as floats.
_BAND = 32
_GRID = 64


def _sample(rows: npt.NDArray[Any]) -> npt.NDArray[np.float64]:
    down, across = (max(side // _GRID, 1) for side in rows.shape[:2])
    values = rows[::down, ::across, :3].astype(np.float64)
    return np.asarray(values[np.isfinite(values)])


def _fit(values: npt.NDArray[np.float64], is_float: bool) -> Window:
    """Choose a usual range, unless the values fill only a sliver of it."""
    low, high = map(float, np.percentile(values, (1, 99)))
    spread = high - low
    white = next((w for w in _WHITES[not is_float:] if high <= w), None)
    if white is not None and low >= -spread / 8:
        is_whole = np.array_equal(values, np.rint(values))
        if spread >= white / (64 if white <= 255 else 8) or (
                white <= 255 and (is_whole or not spread)):
            return 0, white
    # Leave room on both sides for what is yet to come, and never stretch one
    # step of an integer over several.
    middle = (low + high) / 2
    width = max(4 * spread, 1e-4 * abs(middle) if is_float else 255)
    low = middle - width / 2 if is_float else max(middle - width / 2, 0) // 1
    return low, low + width


class ValueRange:
    """The values that stand for black and white, given or else fitted."""

    def __init__(self) -> None:
        self.dtype: np.dtype[Any] = np.dtype(np.uint8)
        self.window: Optional[Window] = None

    def forget(self) -> None:
        self.window = None

    def watch(self, rows: npt.NDArray[Any], given: Optional[Sequence[float]],
              may_move: bool) -> Optional[str]:
        """Set the window for this frame. Return a warning, if one is due."""
        if rows.dtype != self.dtype:
            self.dtype, self.window = rows.dtype, None
        if rows.dtype == np.uint8:
            return None
        if given is not None:
            self.window = float(given[0]), float(given[1])
            return None
        values = _sample(rows)
        if not values.size:
            return None
        if self.window is None:
            self.window = _fit(values, rows.dtype.kind == "f")
            return None
        low, high = self.window
        clipped = np.mean((values < low) | (values > high))
        if clipped > 0.5 and may_move:
            self.window = _fit(values, rows.dtype.kind == "f")
        if clipped <= 0.1:
            return None
        return (f"{clipped:.0%} of a frame lies outside the values {low:g} to "
                f"{high:g}, which were taken as black to white; give "
                "value_range=(low, high)")

    def to_bytes(self, rows: npt.NDArray[Any]) -> Image:
        """NaN becomes black."""
        if rows.dtype == np.uint8:
            return rows
        low, high = self.window or (0, 1)
        exact = np.float64 if rows.dtype.itemsize == 8 else np.float32
        image = np.empty(rows.shape, np.uint8)
        for top in range(0, len(rows), _BAND):
            band = rows[top:top + _BAND].astype(exact)
            with np.errstate(over="ignore"):
                band -= low
                band *= 255 / (high - low)
            band[np.isnan(band)] = 0
            image[top:top + _BAND] = np.rint(band.clip(0, 255, band), band)
        return image

    def from_bytes(self, image: Image) -> npt.NDArray[Any]:
        if self.dtype == np.uint8:
            return image
        low, high = self.window or (0, 1)
        levels = np.linspace(low, high, 256)
        if self.dtype.kind == "u":
            levels = np.rint(levels).clip(0, np.iinfo(self.dtype).max)
        return np.asarray(levels.astype(self.dtype)[image])

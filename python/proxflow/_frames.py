"""Takes frames as users hold them, and hands images back in kind."""
import sys
from typing import Any

import numpy as np
import numpy.typing as npt

from . import _library
from ._library import CONSTANTS, Error, check, lib

Image = npt.NDArray[np.uint8]

_FORMATS = {1: CONSTANTS["PF_GREY"], 3: CONSTANTS["PF_BGR"],
            4: CONSTANTS["PF_BGRA"]}


def is_umat(image: Any) -> bool:
    """Whoever has a UMat has imported OpenCV, so this need not."""
    return isinstance(image, getattr(sys.modules.get("cv2"), "UMat", ()))


def from_umat(image: Any) -> Any:
    return image.get() if is_umat(image) else image


def as_rows(frame: Any) -> npt.NDArray[Any]:
    """Return a view of it as height x width x channels."""
    frame = from_umat(frame)
    if not isinstance(frame, np.ndarray) or frame.dtype.char not in "BHefd":
        kind = getattr(frame, "dtype", type(frame).__name__)
        raise TypeError("a frame must be an array of uint8, uint16 or floats, "
                        f"or a UMat, not {kind}")
    rows = np.asarray(frame[..., None] if frame.ndim == 2 else frame)
    if rows.ndim != 3 or rows.shape[2] not in _FORMATS:
        raise Error("a frame must be grey, BGR or BGRA, not of shape "
                    f"{frame.shape}")
    if not rows.size:
        raise Error(f"cannot work on frames of {rows.shape[1]}x{len(rows)}")
    return rows


def with_dense_rows(rows: Image) -> Image:
    dense = (rows[:1].flags.c_contiguous
             and abs(rows.strides[0]) >= rows[:1].size)
    return rows if dense else np.ascontiguousarray(rows)


def pixels(rows: Image) -> _library.Pixels:
    """`rows` are dense, and must outlast the result."""
    return _library.Pixels(_FORMATS[rows.shape[2]], (rows.ctypes.data,),
                           (rows.strides[0],))


def _image(rows: Image) -> _library.Image:
    return _library.Image(rows.ctypes.data, rows.strides[0], rows.shape[1],
                          rows.shape[0])


def resize(image: Image, shape: tuple[int, ...],
           is_mask: bool = False) -> Image:
    """Return it with that height and width, and with dense rows."""
    image = with_dense_rows(image)
    if image.shape[:2] == shape[:2]:
        return image
    resized = np.empty(shape[:2] + image.shape[2:], np.uint8)
    check(lib.pf_python_resize(_image(resized), _image(image),
                               image[0, 0].size, is_mask), "resize")
    return resized


def deliver(image: npt.NDArray[Any], out: Any, as_umat: bool = False) -> Any:
    """Put an image into `out` if that fits, as OpenCV does, and return it."""
    if is_umat(out):
        return sys.modules["cv2"].copyTo(image, None, out)
    if as_umat:
        return sys.modules["cv2"].UMat(image)
    if out is None or out.shape != image.shape or out.dtype != image.dtype:
        return image
    out[...] = image
    return out


def check_output(name: str, out: Any) -> None:
    if not (out is None or isinstance(out, np.ndarray) or is_umat(out)):
        raise TypeError(f"{name} must be an array, a UMat or None, not "
                        f"{type(out).__name__}")

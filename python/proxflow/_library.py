"""libproxflow's structs and calls. ctypes releases the GIL during each."""
import ctypes
import pathlib
import weakref
from ctypes import c_double, c_int, c_int64, c_size_t, c_ssize_t, c_void_p
from typing import Any

OUT_OF_MEMORY, NOT_CONVERGED = 1, 8


class Error(ValueError):
    """What the library refused. `status` is its pf_status."""

    def __init__(self, message: str, status: int = 0) -> None:
        super().__init__(message)
        self.status = status


def _fields(kind: Any, names: str) -> list[tuple[str, Any]]:
    return [(name, kind) for name in names.split()]


class Settings(ctypes.Structure):
    _fields_ = [*_fields(c_int, "preset train threads plain_c"),
                *_fields(c_void_p, "interrupted user"),
                *_fields(c_double, "lambda_ tolerance hold"),
                *_fields(c_int, "groups clean_up freeze"),
                ("min_size", c_double), ("fixed_camera", c_int),
                ("reserved", c_double * 6)]


class FrameInfo(ctypes.Structure):
    _fields_ = [*_fields(c_int, "learning rounds"), ("rest", c_double * 9),
                ("camera_lost", c_int), ("reserved", c_double * 6)]


class Pixels(ctypes.Structure):
    _fields_ = [("format", c_int), ("plane", c_void_p * 3),
                ("stride", c_ssize_t * 3),
                *_fields(c_int, "bt709 full_range"),
                ("reserved", c_double * 2)]


class TrackedObject(ctypes.Structure):
    _fields_ = [("id", c_int64), ("box", c_int * 4), ("area", c_int),
                ("age", c_double), ("moving", c_int),
                ("moving_time", c_double), ("peak_area", c_int),
                ("swept", c_int * 4), ("reserved", c_double * 4)]


class Tracked(ctypes.Structure):
    _fields_ = [("objects", ctypes.POINTER(TrackedObject)), ("count", c_int),
                *_fields(c_int64, "brief stationary overflow"),
                ("reserved", c_double * 4)]


class FistaSettings(ctypes.Structure):
    _fields_ = [("tolerance", c_double), ("max_iterations", c_int),
                *_fields(c_void_p, "progress user"),
                ("reserved", c_double * 4)]


class FistaState(ctypes.Structure):
    _fields_ = [("iterations", c_int), *_fields(c_double, "objective gap"),
                ("reserved", c_double * 4)]


# A letter for each argument, and after the colon one for a result that is
# not a pf_status.
_TYPES = {"p": c_void_p, "i": c_int, "d": c_double, "z": c_size_t,
          "t": c_ssize_t, "s": ctypes.c_char_p, "v": None}
_CALLS = {
    "status_text": "i:s", "version": ":s",
    "separator_defaults": "pi:v", "separator_create": "piiip",
    "separator_destroy": "p:v", "separator_preview_pixels": "pp",
    "separator_learn": "p", "separator_process_pixels": "ppdptp",
    "separator_background": "ppt", "separator_adjust": "pp",
    "separator_set_region": "ppt", "separator_relearn": "p:v",
    "separator_save": "ppzp", "separator_load": "ppz",
    "tracker_create": "piid", "tracker_destroy": "p:v",
    "tracker_follow": "ppdp", "tracker_keep_weather": "pi:v",
    "groups_create": "pz", "groups_destroy": "p:v", "groups_count": "p:z",
    "groups_add_nested": "pdpzpz", "groups_add_runs": "pdz",
    "groups_add_squares": "pdzzzz", "groups_add_tree": "pdzpz",
    "norm": "ppp", "prox": "ppdp", "dual_norm": "ppp",
    "fista_defaults": "p:v", "fista_least_squares": "pdpzpppp",
}

lib = ctypes.CDLL(str(pathlib.Path(__file__).with_name("libproxflow.so")))
for _name, _signature in _CALLS.items():
    _arguments, _, _result = _signature.partition(":")
    _call = getattr(lib, "pf_" + _name)
    _call.argtypes = [_TYPES[letter] for letter in _arguments]
    _call.restype = _TYPES[_result or "i"]


def check(status: int, doing: str) -> None:
    if status:
        message = f"cannot {doing}: {lib.pf_status_text(status).decode()}"
        if status == OUT_OF_MEMORY:
            raise MemoryError(message)
        raise Error(message, status)


class Handle(c_void_p):
    """A context of the library, which lasts as long as this does."""


def create(kind: str, doing: str, *arguments: Any) -> Handle:
    handle = Handle()
    check(getattr(lib, f"pf_{kind}_create")(ctypes.byref(handle), *arguments),
          doing)
    # At exit, another thread may still be using it.
    weakref.finalize(handle, getattr(lib, f"pf_{kind}_destroy"),
                     handle.value).atexit = False
    return handle


def version() -> str:
    return str(lib.pf_version().decode())

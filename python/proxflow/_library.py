"""libproxflow's structs and calls. ctypes releases the GIL during each.

tests/python/test_bindings.py has the compiler check STRUCTS, PROTOTYPES and
CONSTANTS against the headers.
"""
import ctypes
import os
import pathlib
import re
import sys
import threading
import warnings
import weakref
from ctypes import c_double, c_int, c_int64, c_size_t, c_ssize_t, c_void_p
from typing import Any, Optional

CONSTANTS = {
    "PF_ERR_MEMORY": 1, "PF_ERR_ARGUMENT": 2, "PF_ERR_NOT_CONVERGED": 8,
    "PF_PRESET_DEFAULT": 0, "PF_PRESET_PAPER": 1,
    "PF_GREY": 0, "PF_BGR": 2, "PF_BGRA": 4,
    "PF_LOSS_SQUARE": 0, "PF_LOSS_LOGISTIC": 1,
    "PF_MIN_SIDE": 3, "PF_MAX_SIDE": 8192, "PF_MAX_THREADS": 64,
    "PF_MAX_HOLD": 3600, "PF_PREVIEW_SAMPLE": 32,
}


class Error(ValueError):
    """What was refused. `status` is the C library's pf_status, or else 0."""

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
    _fields_ = [*_fields(c_int, "learning rounds"),
                *_fields(c_double, "foreground objective gap fit_time "
                         "weigh_time cut_time clean_time update_time "
                         "left_out"),
                *_fields(c_int, "camera_lost unexpected"),
                ("reserved", c_double * 6)]


class Pixels(ctypes.Structure):
    _fields_ = [("format", c_int), ("plane", c_void_p * 3),
                ("stride", c_ssize_t * 3),
                *_fields(c_int, "bt709 full_range"),
                ("reserved", c_double * 2)]


class Box(ctypes.Structure):
    _fields_ = _fields(c_int, "x y width height")


class TrackedObject(ctypes.Structure):
    _fields_ = [("id", c_int64), ("box", Box), ("area", c_int),
                ("age", c_double), ("moving", c_int),
                ("moving_time", c_double), ("peak_area", c_int),
                ("swept", Box), ("resting", c_double),
                ("reserved", c_double * 3)]


class Tracked(ctypes.Structure):
    _fields_ = [("objects", ctypes.POINTER(TrackedObject)), ("count", c_int),
                *_fields(c_int64, "brief stationary overflow weather"),
                *_fields(c_int, "in_weather certain"),
                ("undecided", c_double), ("reserved", c_double * 1)]


class EventSettings(ctypes.Structure):
    _fields_ = [*_fields(c_int64, "min_length gap earliest"),
                ("reserved", c_double * 5)]


class FoundEvent(ctypes.Structure):
    _fields_ = [*_fields(c_int64, "start end"), ("peak_area", c_int),
                ("box", Box), ("certain", c_int), ("reserved", c_double * 3)]


class FoundEvents(ctypes.Structure):
    _fields_ = [*_fields(FoundEvent, "ended open"), ("area", c_int),
                *_fields(c_int64, "count too_short weather"),
                ("reserved", c_double * 4)]


class IndexLists(ctypes.Structure):
    _fields_ = _fields(c_void_p, "starts indices")


class FistaSettings(ctypes.Structure):
    _fields_ = [("tolerance", c_double), ("max_iterations", c_int),
                *_fields(c_void_p, "progress user"),
                *_fields(c_int, "positive intercept"),
                ("reserved", c_double * 3)]


class FistaState(ctypes.Structure):
    _fields_ = [("iterations", c_int), *_fields(c_double, "objective gap"),
                ("reserved", c_double * 4)]


class Regression(ctypes.Structure):
    _fields_ = [("rows", c_size_t), ("x", c_void_p), ("sparse", IndexLists),
                ("y", c_void_p), ("targets", c_size_t), ("loss", c_int),
                ("reserved", c_double * 4)]


class Image(ctypes.Structure):
    _fields_ = [("pixels", c_void_p), ("stride", c_ssize_t),
                *_fields(c_int, "width height")]


STRUCTS = {
    "pf_separator_settings": Settings, "pf_frame_info": FrameInfo,
    "pf_pixels": Pixels, "pf_box": Box, "pf_object": TrackedObject,
    "pf_tracked": Tracked, "pf_event_settings": EventSettings,
    "pf_event": FoundEvent, "pf_events": FoundEvents,
    "pf_index_lists": IndexLists, "pf_fista_settings": FistaSettings,
    "pf_fista_state": FistaState, "pf_regression": Regression,
    "pf_python_image": Image,
}
SCALARS = {"int": c_int, "pf_status": c_int, "pf_preset": c_int,
           "int64_t": c_int64, "size_t": c_size_t, "ptrdiff_t": c_ssize_t,
           "double": c_double}

PROTOTYPES = """
const char *pf_status_text(pf_status);
const char *pf_version(void);

void pf_separator_defaults(pf_separator_settings *, pf_preset);
pf_status pf_separator_create(pf_separator **, int, int, int,
                              const pf_separator_settings *);
void pf_separator_destroy(pf_separator *);
pf_status pf_separator_preview_pixels(pf_separator *, const pf_pixels *);
pf_status pf_separator_learn(pf_separator *);
pf_status pf_separator_process_pixels(pf_separator *, const pf_pixels *,
                                      double, uint8_t *, ptrdiff_t,
                                      pf_frame_info *);
pf_status pf_separator_background(const pf_separator *, uint8_t *, ptrdiff_t);
pf_status pf_separator_adjust(pf_separator *, const pf_separator_settings *);
pf_status pf_separator_set_region(pf_separator *, const uint8_t *, ptrdiff_t);
void pf_separator_relearn(pf_separator *);
pf_status pf_separator_save(pf_separator *, uint8_t *, size_t, size_t *);
pf_status pf_separator_load(pf_separator *, const uint8_t *, size_t);

pf_status pf_tracker_create(pf_tracker **, int, int, double);
void pf_tracker_destroy(pf_tracker *);
pf_status pf_tracker_follow(pf_tracker *, const pf_separator *, double,
                            pf_tracked *);
void pf_tracker_keep_weather(pf_tracker *, int);

void pf_event_defaults(pf_event_settings *);
pf_status pf_event_finder_create(pf_event_finder **,
                                 const pf_event_settings *);
void pf_event_finder_destroy(pf_event_finder *);
pf_status pf_event_finder_add(pf_event_finder *, const pf_tracked *, int64_t,
                              int64_t, pf_events *);
pf_status pf_event_finder_flush(pf_event_finder *, pf_events *);

pf_status pf_groups_create(pf_groups **, size_t);
void pf_groups_destroy(pf_groups *);
size_t pf_groups_count(const pf_groups *);
pf_status pf_groups_add_nested(pf_groups *, double, const size_t *, size_t,
                               const size_t *, size_t);
pf_status pf_groups_add_runs(pf_groups *, double, size_t);
pf_status pf_groups_add_squares(pf_groups *, double, size_t, size_t, size_t,
                                size_t);
pf_status pf_groups_add_tree(pf_groups *, double, size_t, const size_t *,
                             size_t);
pf_status pf_groups_add_graph(pf_groups *, size_t, const double *,
                              const pf_index_lists *, const pf_index_lists *);
pf_status pf_norm(pf_groups *, const double *, double *);
pf_status pf_dual_norm(pf_groups *, const double *, double *);
pf_status pf_prox_each(pf_groups *, const double *, size_t, double, int,
                       double *);

void pf_fista_defaults(pf_fista_settings *);
pf_status pf_fista_regression(pf_groups *, double, const pf_regression *,
                              const pf_fista_settings *, double *,
                              pf_fista_state *);

pf_status pf_python_resize(const pf_python_image *, const pf_python_image *,
                           int, int);
int pf_python_is_stopped(void *, const pf_fista_state *, const double *);
void pf_python_stop(void *);
"""


def _ctype(declared: str) -> Any:
    declared = declared.strip()
    if declared == "const char *":
        return ctypes.c_char_p
    if declared.endswith("*"):
        struct = STRUCTS.get(declared.removeprefix("const ").rstrip(" *"))
        return ctypes.POINTER(struct) if struct else c_void_p
    return None if declared == "void" else SCALARS[declared]


lib = ctypes.CDLL(str(pathlib.Path(__file__).with_name("libproxflow.so")))
for _result, _name, _arguments in re.findall(r"(.+?)(pf_\w+)\(([^)]*)\);",
                                             PROTOTYPES):
    _call = getattr(lib, _name)
    _call.argtypes = [_ctype(a) for a in _arguments.split(",") if a != "void"]
    _call.restype = _ctype(_result)


def check(status: int, doing: str) -> None:
    if status:
        message = f"cannot {doing}: {lib.pf_status_text(status).decode()}"
        if status == CONSTANTS["PF_ERR_MEMORY"]:
            raise MemoryError(message)
        raise Error(message, status)


def warn(message: str) -> None:
    """Warn on behalf of the first caller outside the package."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, stacklevel=level)


def require(name: str, value: float, low: float, high: float) -> None:
    if not low <= value <= high:
        raise Error(f"{name} must be from {low:g} to {high:g}, not {value}")


class Handle(c_void_p):
    """A context of the library, which lasts as long as this does."""


def _destroy(destroy: Any, address: Optional[int], process: int) -> None:
    # A forked child has the context but not its threads, and would wait for
    # them for ever.
    if os.getpid() == process:
        destroy(address)


def create(kind: str, doing: str, *arguments: Any) -> Handle:
    handle = Handle()
    check(getattr(lib, f"pf_{kind}_create")(ctypes.byref(handle), *arguments),
          doing)
    # At exit, another thread may still be using it.
    weakref.finalize(handle, _destroy, getattr(lib, f"pf_{kind}_destroy"),
                     handle.value, os.getpid()).atexit = False
    return handle


class Lock:
    """A lock that raises where a forked child would wait for it for ever."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._process = os.getpid()

    def checked(self) -> threading.Lock:
        """Return the plain lock, which Ctrl-C cannot leave half taken."""
        process = os.getpid()
        if self._process != process and self._lock.locked():
            raise Error("another thread was using this object when the "
                        "process forked; send the child a copy instead")
        self._process = process
        return self._lock


def version() -> str:
    return str(lib.pf_version().decode())

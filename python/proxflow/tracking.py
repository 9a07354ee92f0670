"""Objects and events, from the masks of a subtractor."""
import ctypes
from typing import Any, NamedTuple, Optional

from . import _library
from ._library import Handle, check, create, lib
from ._options import Options
from ._scene import Scene

_SECOND = 1_000_000


class Object(NamedTuple):
    """Something in view, with its box and area in the frame's pixels.

    Its id survives a brief occlusion or a split. `moving` says that it has
    travelled, or stirred in one place, within the last ten seconds.
    """
    id: int
    x: int
    y: int
    width: int
    height: int
    area: int
    moving: bool


class Event(NamedTuple):
    """A stretch of time in which objects moved.

    `start` and `end` are seconds from the first frame. `peak_area` is the most
    pixels that its objects covered at once, and the box holds their paths.
    """
    start: float
    end: float
    peak_area: int
    x: int
    y: int
    width: int
    height: int


def _sides(box: _library.Box) -> tuple[int, int, int, int]:
    return box.x, box.y, box.width, box.height


def _event(found: _library.FoundEvent) -> Event:
    return Event(found.start / _SECOND, found.end / _SECOND, found.peak_area,
                 *_sides(found.box))


def _scale_objects(tracked: _library.Tracked, across: float,
                   down: float) -> None:
    """Point `tracked` at copies of its objects, in the frame's pixels."""
    objects = (_library.TrackedObject * tracked.count)(
        *tracked.objects[:tracked.count])
    for thing in objects:
        for box in thing.box, thing.swept:
            x, y, width, height = _sides(box)
            box.x, box.y = round(x * across), round(y * down)
            box.width = max(round((x + width) * across) - box.x, 1)
            box.height = max(round((y + height) * down) - box.y, 1)
        thing.area = max(round(thing.area * (across * down)), 1)
        thing.peak_area = max(round(thing.peak_area * (across * down)), 1)
    tracked.objects = ctypes.cast(objects,
                                  ctypes.POINTER(_library.TrackedObject))


class Tracking:
    """The library's tracker and event finder. The caller holds a lock.

    Neither can be saved. So a copy makes new ones: it goes on with the event
    in progress, and picks up the objects in view under new ids.
    """

    def __init__(self, options: Options) -> None:
        self.objects: list[Object] = []
        self.events: list[Event] = []
        self._options = options
        self._tracker: Optional[Handle] = None
        self._first_id = self._last_id = 0
        self._start_clock()

    def _start_clock(self) -> None:
        self._time: Optional[float] = None  # of the last frame, in seconds
        self._last_interval = 0.0
        self._period = 0  # that the last frame stands for, in microseconds
        self._found = _library.FoundEvents()
        self._open_finder()

    def _open_finder(self) -> None:
        settings = _library.EventSettings()
        lib.pf_event_defaults(settings)
        settings.gap = round(self._options.event_gap * _SECOND)
        settings.min_length = round(self._options.event_length * _SECOND)
        self._finder = create("event_finder", "find events", settings)
        event = self._found.open
        if not event.peak_area:
            return
        # One object that has moved throughout stands in for its history.
        time = max(event.end - self._period, event.start)
        thing = _library.TrackedObject(
            moving=1, moving_time=(time - event.start) / _SECOND,
            peak_area=event.peak_area, swept=event.box)
        self._add(_library.Tracked(ctypes.pointer(thing), 1,
                                   certain=event.certain),
                  time, event.end - time)

    def _drop_tracker(self) -> None:
        self._tracker, self._first_id = None, self._last_id

    def __getstate__(self) -> dict[str, Any]:
        return dict(vars(self), _finder=None, _tracker=None)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._drop_tracker()
        self._open_finder()

    def adjust(self, options: Options) -> None:
        old, self._options = self._options, options
        if options.min_size != old.min_size:
            self._drop_tracker()
        if (options.event_gap != old.event_gap
                or options.event_length != old.event_length):
            self._open_finder()

    @property
    def current_event(self) -> Optional[Event]:
        return _event(self._found.open) if self._found.open.certain else None

    def _keep_ended(self, status: int) -> None:
        check(status, "find events")
        if self._found.ended.peak_area:
            self.events.append(_event(self._found.ended))

    def _add(self, tracked: _library.Tracked, time: int, period: int) -> None:
        self._keep_ended(lib.pf_event_finder_add(self._finder, tracked, time,
                                                 period, self._found))

    def _advance_clock(self, interval: float) -> int:
        """Return the frame's time. Two long intervals overrule the rate."""
        self._time = 0 if self._time is None else self._time + interval
        stated = 1 / self._options.rate
        usual = min(interval, self._last_interval)
        self._period = round((usual if usual > 1.5 * stated else stated)
                             * _SECOND)
        self._last_interval = interval
        return round(self._time * _SECOND)

    def follow(self, scene: Scene, frame_shape: tuple[int, int],
               interval: float) -> None:
        """Take the frame that the scene has just processed."""
        height, width, _ = scene.shape
        down, across = frame_shape[0] / height, frame_shape[1] / width
        if self._tracker is None:
            self._tracker = create("tracker", "follow objects", width, height,
                                   self._options.min_size / (across * down))
        lib.pf_tracker_keep_weather(self._tracker,
                                    bool(self._options.keep_weather))
        tracked = _library.Tracked()
        check(lib.pf_tracker_follow(self._tracker, scene.handle, interval,
                                    tracked), "follow objects")
        if frame_shape != (height, width):
            _scale_objects(tracked, across, down)
        self.objects = [
            Object(self._first_id + o.id, *_sides(o.box), o.area,
                   bool(o.moving))
            for o in tracked.objects[:tracked.count] if o.id]
        self._last_id = max([self._last_id, *(o.id for o in self.objects)])
        time = self._advance_clock(interval)
        self._add(tracked, time, self._period)

    def flush(self) -> None:
        """End the event in progress and drop every object, as at a cut."""
        self._keep_ended(lib.pf_event_finder_flush(self._finder, self._found))
        self._drop_tracker()

    def rewind(self) -> None:
        """The same, and the next frame is at time 0."""
        self.flush()
        self.objects = []
        self._start_clock()

    def restart_ids(self) -> None:
        self._last_id = 0
        self._drop_tracker()

"""Lets Ctrl-C interrupt a long call of the library."""
import threading
from concurrent.futures import Future, wait
from typing import Callable

# Seconds. A signal that lands on another thread does not end a wait.
_POLL = 0.1


def run_interruptibly(call: Callable[[], int],
                      stop: Callable[[], object]) -> int:
    """Return call(). If a signal's handler raises, call stop() and raise.

    Python runs handlers only in the main thread, and not inside a C call. So
    the call gets a thread of its own, and must keep its own arrays alive: it
    may outlast this function by an iteration.
    """
    if threading.current_thread() is not threading.main_thread():
        return call()
    result: "Future[int]" = Future()

    def work() -> None:
        try:
            result.set_result(call())
        except BaseException as error:
            result.set_exception(error)

    try:
        threading.Thread(target=work, name="proxflow").start()
        while not wait([result], _POLL).done:
            pass
    except BaseException:
        stop()
        raise
    return result.result()

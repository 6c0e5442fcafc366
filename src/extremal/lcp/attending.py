"""Long calls to libraries that cannot be interrupted."""

import threading
from collections.abc import Callable
from typing import TypeVar

from extremal._core import Control

T = TypeVar("T")


def attended(call: Callable[[], T], control: Control) -> T:
    """Runs a library call on a thread, which a time limit or Ctrl-C leaves to end by itself."""
    from concurrent.futures import Future, wait

    outcome: Future[T] = Future()

    def work() -> None:
        try:
            outcome.set_result(call())
        except BaseException as error:
            outcome.set_exception(error)

    control.poll()
    threading.Thread(target=work, daemon=True).start()
    while not wait([outcome], 0.05).done:
        control.poll()
    return outcome.result()

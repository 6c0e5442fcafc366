"""How much memory a call may take."""

import numbers
import os
from contextlib import suppress
from functools import cache

from extremal.errors import InputError

_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def checked_memory_limit(limit: object) -> float:
    """The limit in bytes. The default is half of what the machine or container has."""
    if limit is None:
        return _available_bytes() / 2
    if isinstance(limit, bool) or not isinstance(limit, numbers.Real) or not float(limit) > 0:
        raise InputError(f"memory_limit is {limit!r}, but must be a positive number of bytes")
    return float(limit)


@cache
def _available_bytes() -> int:
    import resource

    limits = [os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")]
    limits.append(resource.getrlimit(resource.RLIMIT_AS)[0])
    for path in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError), open(path) as file:
            limits.append(int(file.read()))
    return min(limit for limit in limits if limit > 0)

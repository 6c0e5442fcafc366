"""The state of a call's searches, on disk.

PATH is JSON: for each search the jobs that are left, and where in PATH.rows its results so far
lie. Rows reach the disk before the PATH that points to them replaces the last one, so whenever a
run dies, the stored jobs and the stored results fit together exactly.
"""

import errno
import json
import os
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple

from extremal.errors import InputError
from extremal.exact.packed import Packed
from extremal.run.row_file import FIRST_LINE, Extent, RowFile
from extremal.run.search import Findings, Search, Step, digest
from extremal.run.subtrees import Job

_FORMAT, _VERSION = "extremal checkpoint", 1
_OPENING = f'{{"format": "{_FORMAT}"'.encode()
_LEAST_INTERVAL, _MOST_INTERVAL = 0.1, 30.0
# A slow disk gets fewer saves: the time between two is at least this many times that of one.
_WORK_PER_SAVE = 20


class State(NamedTuple):
    """Of one search. It is replaced in one assignment, which no signal can split."""

    pending: Sequence[list[Job]]
    extents: tuple[Extent, ...] = ()
    found: int = 0
    work: int = 0


class Checkpoint:
    """Opens or starts the checkpoint of `task` on the input with the digest `problem`."""

    def __init__(self, path: object, task: str, problem: str) -> None:
        if not isinstance(path, str | os.PathLike) or not os.fspath(path):
            raise InputError(f"checkpoint is {path!r}, but must be the path of a file")
        self.path = os.fsdecode(path)
        self._target = os.path.realpath(self.path)
        self._task, self._problem = task, problem
        self._opened = self._next_save = time.monotonic()
        with self._reporting("opened"):
            self._load()  # Make no file beside one that is refused.
            self._rows = RowFile(self._target + ".rows")
        try:
            with self._reporting("opened"):
                self._states = self._verified(self._load())
            self.save()
        except BaseException:
            self._rows.close()
            raise

    def state(self, search: Search) -> State:
        return self._states.get(search.name) or State([search.first_jobs])

    def batches(self, search: Search) -> Iterator[Packed]:
        """The rows stored so far."""
        for extent in self.state(search).extents:
            with self._reporting("read"):
                yield from self._rows.batches(extent)

    def record(self, search: Search, step: Step) -> None:
        (rows, found, work), pending = step
        state = self.state(search)
        extents = list(state.extents)
        is_last = extents and extents[-1].end == self._end
        with self._reporting("written"):
            last = self._rows.extended(extents.pop() if is_last else self._nothing, rows)
        self._commit(
            search, State(pending, (*extents, last), state.found + found, state.work + work)
        )
        if time.monotonic() >= self._next_save:
            self.save()

    def settle(self, search: Search, whole: Iterable[Findings]) -> None:
        """Take the whole result from another method. If that raises, nothing has changed."""
        extent, found = self._nothing, 0
        for findings in whole:
            with self._reporting("written"):
                extent = self._rows.extended(extent, findings.rows)
            found += findings.found
        self._commit(search, State([], (extent,), found, found))

    def close(self) -> None:
        """Save what is new. If that fails, the last save stands."""
        with suppress(InputError):
            with self._reporting("written"):
                self._rows.cut(_end_of(self._states))
            self.save()
        self._rows.close()

    @property
    def _nothing(self) -> Extent:
        return Extent(self._end, self._end)

    def _commit(self, search: Search, state: State) -> None:
        self._end = state.extents[-1].end
        self._states[search.name] = state

    def save(self) -> None:
        started = time.monotonic()
        searches = {
            name: {**state._asdict(), "pending": [job for jobs in state.pending for job in jobs]}
            for name, state in self._states.items()
        }
        document = {"format": _FORMAT, "version": _VERSION, "task": self._task}
        fields = {**document, "input": self._problem, "searches": searches}
        with self._reporting("written"):
            self._rows.sync()
            _replace(self._target, json.dumps({**fields, "sha256": _checksum(fields)}) + "\n")
        now = time.monotonic()
        interval = min(_LEAST_INTERVAL + (now - self._opened) / 20, _MOST_INTERVAL)
        self._next_save = now + max(interval, _WORK_PER_SAVE * (now - started))

    def _load(self) -> dict[str, State] | None:
        """None if the file is missing or empty."""
        if not os.path.exists(self._target):
            return None
        if not os.path.isfile(self._target):
            raise self._error("is not a regular file")
        with open(self._target, "rb") as file:
            text = file.read(len(_OPENING))
            if not text:
                return None
            if not _OPENING.startswith(text):
                raise self._error("is not a checkpoint, or is a damaged one; it was left as it is")
            text += file.read()
        try:
            return self._parsed(json.loads(text))
        except InputError:
            raise
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
            raise self._damaged("its text is cut short or malformed") from None

    def _parsed(self, fields: dict[str, Any]) -> dict[str, State]:
        if fields["version"] != _VERSION:
            version = f"version {fields['version']!r}, and this release reads version {_VERSION}"
            raise self._error(f"is a checkpoint of {version}")
        if fields.pop("sha256") != _checksum(fields):
            raise self._damaged("its checksum does not match")
        if fields["input"] != self._problem:
            raise self._error("is the checkpoint of another input; delete it, or name another")
        if fields["task"] != self._task:
            raise self._error(f"is a checkpoint for the {fields['task']}, not the {self._task}")
        return {
            name: State(
                [part["pending"]],
                tuple(Extent(*extent) for extent in part["extents"]),
                part["found"],
                part["work"],
            )
            for name, part in fields["searches"].items()
        }

    def _verified(self, states: dict[str, State] | None) -> dict[str, State]:
        """Check the rows, and drop those that were written after the last save."""
        rows = f"{self._target}.rows"
        if states is None and self._rows.is_foreign:
            raise self._error(f"needs the name {rows}, which another file has")
        if states is None and os.path.exists(self._target) and self._rows.size > len(FIRST_LINE):
            raise self._damaged("it is empty")
        states = states or {}
        extents = (extent for state in states.values() for extent in state.extents)
        if self._rows.is_foreign or not all(map(self._rows.holds, extents)):
            raise self._damaged(f"its results in {rows} are missing or altered")
        self._end = _end_of(states)
        self._rows.cut(self._end)
        return states

    def _error(self, cause: str) -> InputError:
        return InputError(f"{self.path}: {cause}")

    def _damaged(self, cause: str) -> InputError:
        return self._error(f"the checkpoint is damaged: {cause}; delete it to start again")

    @contextmanager
    def _reporting(self, action: str) -> Iterator[None]:
        try:
            yield
        except BlockingIOError:
            raise self._error("the checkpoint is in use by another run") from None
        except OSError as error:
            is_full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
            advice = "; make room, and the same call goes on from the last save" * is_full
            cause = f"{error.strerror or error}{advice}"
            raise self._error(f"the checkpoint cannot be {action}: {cause}") from None


def _end_of(states: dict[str, State]) -> int:
    ends = (extent.end for state in states.values() for extent in state.extents)
    return max(ends, default=len(FIRST_LINE))


def _checksum(fields: dict[str, Any]) -> str:
    return digest(json.dumps(fields, sort_keys=True))


def _replace(path: str, text: str) -> None:
    """The lock makes a fixed name safe for the draft, so that killed runs leave one at most."""
    draft = f"{path}.draft"
    try:
        with open(draft, "w", encoding="ascii") as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, path)
    finally:
        with suppress(OSError):
            os.unlink(draft)

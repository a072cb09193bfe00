"""Writing files so that a failure leaves the old ones whole."""

import errno
import os
import stat
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from secrets import token_hex
from typing import BinaryIO

if sys.platform != "win32":
    import fcntl

_DRAFT = ".mvp-explorer-{}.part"
_SECONDS_TO_LOCK = 10
_STDOUT = 1
_STDERR = 2


def write_files(contents: Mapping[Path, bytes]) -> None:
    """Writes each file aside, and renames them only once all are complete.

    Links are followed and permissions kept. An `OSError` names the path as it was given. What a
    killed writer has left aside is removed by the next one in that folder.
    """
    streams = [path for path in contents if is_stream(path)]
    targets = {path: Path(os.path.realpath(path)) for path in contents if path not in streams}
    drafts = {path: targets[path].with_name(_DRAFT.format(token_hex(8))) for path in targets}
    with ExitStack() as cleanup:
        for path, target in targets.items():
            check_writable(path)
            _remove_abandoned_drafts(target.parent)
            cleanup.callback(_remove, drafts[path])
            with _named(path), drafts[path].open("xb") as file:
                _lock(file, cleanup)
                _write_draft(file, target, contents[path])
        for path, target in targets.items():
            with _named(path):
                drafts[path].replace(target)
    for path in streams:  # last, so that a reader who hangs up costs no file
        with _named(path):
            _write_stream(path, contents[path])


def check_writable(path: Path) -> None:
    """Raises the `OSError` that `write_files` is bound to meet at this file, if any."""
    target = Path(os.path.realpath(path))
    if target.is_dir():
        code = errno.EISDIR
        reason = "This is a folder"
    elif not target.parent.is_dir():
        code = errno.ENOENT
        reason = "Its folder does not exist"
    elif not os.access(target.parent, os.W_OK):
        code = errno.EACCES
        reason = "Its folder is read-only"
    elif target.exists() and not os.access(target, os.W_OK):
        # A rename would replace it all the same.
        code = errno.EACCES
        reason = "The file is read-only"
    else:
        return
    raise OSError(code, reason, str(path))


def is_stream(path: Path) -> bool:
    """Whether it is a pipe, a device or this program's own output, which cannot be replaced."""
    return path.is_fifo() or path.is_char_device() or _standard_descriptor(path) is not None


def _standard_descriptor(path: Path) -> int | None:
    for descriptor in (_STDOUT, _STDERR):
        with suppress(OSError):
            if os.path.samestat(path.stat(), os.fstat(descriptor)):
                return descriptor
    return None


def _write_stream(path: Path, content: bytes) -> None:
    # Opened anew, a redirected /dev/stdout would be emptied, and then printed over.
    descriptor = _standard_descriptor(path)
    with open(descriptor or path, "wb", closefd=descriptor is None) as stream:
        stream.write(content)


def _write_draft(file: BinaryIO, target: Path, content: bytes) -> None:
    # A new file has nothing to pass on, and some file systems know no owners or modes.
    with suppress(OSError):
        old = target.stat()
        Path(file.name).chmod(stat.S_IMODE(old.st_mode))
        if hasattr(os, "chown"):
            os.chown(file.name, -1, old.st_gid)
            os.chown(file.name, old.st_uid, -1)
    file.write(content)
    file.flush()
    os.fsync(file.fileno())


def _lock(file: BinaryIO, until: ExitStack) -> bool:
    """False if another writer has the lock. The system lifts it when a writer is killed."""
    if sys.platform == "win32":  # where a file cannot be removed while it is open
        return True
    descriptor = os.dup(file.fileno())
    until.callback(os.close, descriptor)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError:
        return False
    return True


def _remove_abandoned_drafts(folder: Path) -> None:
    for draft in folder.glob(_DRAFT.format("[0-9a-f]" * 16)):
        with suppress(OSError), ExitStack() as cleanup:
            status = draft.stat()
            # An empty one may be so new that its writer has yet to lock it.
            is_new = not status.st_size and time.time() - status.st_mtime < _SECONDS_TO_LOCK
            with draft.open("rb") as file:
                is_abandoned = not is_new and _lock(file, cleanup)
            if is_abandoned:
                draft.unlink()


def _remove(draft: Path) -> None:
    with suppress(OSError):
        draft.unlink()


@contextmanager
def _named(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None

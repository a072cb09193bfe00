"""Writing files so that a failure leaves the old ones whole."""

import errno
import os
import stat
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from secrets import token_hex

_STDOUT = 1
_STDERR = 2


def write_files(contents: Mapping[Path, bytes]) -> None:
    """Writes each file aside, and renames them only once all are complete.

    Links are followed and permissions kept. An `OSError` names the path as it was given.
    """
    streams = [path for path in contents if is_stream(path)]
    targets = {path: Path(os.path.realpath(path)) for path in contents if path not in streams}
    drafts = {path: targets[path].with_name(f".{token_hex(8)}.part") for path in targets}
    try:
        for path, target in targets.items():
            check_writable(path)
            with _named(path):
                _write_draft(drafts[path], target, contents[path])
        for path, target in targets.items():
            with _named(path):
                drafts[path].replace(target)
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()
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


def _write_draft(draft: Path, target: Path, content: bytes) -> None:
    with draft.open("xb") as file:
        # A new file has nothing to pass on, and some file systems know no owners or modes.
        with suppress(OSError):
            old = target.stat()
            draft.chmod(stat.S_IMODE(old.st_mode))
            if hasattr(os, "chown"):
                os.chown(draft, -1, old.st_gid)
                os.chown(draft, old.st_uid, -1)
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


@contextmanager
def _named(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None

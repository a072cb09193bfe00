"""NumPy's .npy and .npz files. Nothing in them is ever unpickled."""

import io
import zipfile

import numpy as np

from mvp_core.errors import InputError
from mvp_explorer.data.reader.limits import check_shape, check_size

_MAGIC = b"\x93NUMPY"


def holds_arrays(content: bytes) -> bool:
    if content.startswith(b"PK") and zipfile.is_zipfile(io.BytesIO(content)):
        name_length = int.from_bytes(content[26:28], "little")
        return content[30 : 30 + name_length].endswith(b".npy")
    return content.startswith(_MAGIC)


def read_arrays(name: str, content: bytes, limit: int) -> dict[str, np.ndarray]:
    check_size(len(content), limit)
    if content.startswith(_MAGIC):
        return {name: _load(name, content)}
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            check_size(sum(member.file_size for member in archive.infolist()), limit, unpacked=True)
            return {member: _load(member, archive.read(member)) for member in archive.namelist()}
    except zipfile.BadZipFile:
        raise InputError(f"“{name}” is damaged. Save it again with numpy.savez.") from None


def _load(name: str, content: bytes) -> np.ndarray:
    try:
        array = np.load(io.BytesIO(content), allow_pickle=False)
    except (ValueError, EOFError, MemoryError):
        raise InputError(
            f"“{name}” is damaged or holds pickled Python objects, which are never loaded. Save "
            "plain arrays of numbers."
        ) from None
    check_shape(*array.shape[:2] or (0,))
    return array

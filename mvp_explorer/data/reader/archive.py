"""Zips: a workbook is one, and any other must hold a single table."""

import zipfile
from pathlib import PurePosixPath

from mvp_core.errors import InputError
from mvp_explorer.data.reader.limits import check_size

DAMAGED = "The file is damaged, or locked with a password. Save it again as CSV, xlsx or Parquet."
_LITTER = (".", "~$", "__macosx", "thumbs.db", "desktop.ini")
_PAPERS = ("readme", "read_me", "licen", "notice", "citation", "metadata", "changelog")
_NOT_TABLES = (".md", ".pdf", ".html", ".doc", ".docx", ".rtf", ".png", ".jpg", ".names", ".xml")


def check_archive(archive: zipfile.ZipFile, limit: int) -> None:
    check_size(sum(member.file_size for member in archive.infolist()), limit, unpacked=True)
    if any(member.flag_bits & 1 for member in archive.infolist()):
        raise InputError(DAMAGED)


def is_workbook(archive: zipfile.ZipFile) -> bool:
    return bool({"[Content_Types].xml", "mimetype"} & set(archive.namelist()))


def only_table(archive: zipfile.ZipFile) -> tuple[bytes, list[str]]:
    """Its content, and a note if other files were passed over."""
    paths = {n: PurePosixPath(n.lower()) for n in archive.namelist() if not n.endswith("/")}
    files = [n for n, path in paths.items() if not any(p.startswith(_LITTER) for p in path.parts)]
    tables = [
        name
        for name in files
        if not (paths[name].name.startswith(_PAPERS) or paths[name].suffix in _NOT_TABLES)
    ]
    tables = tables or (files if len(files) == 1 else [])
    if not tables:
        raise InputError("The archive holds no table.")
    if len(tables) > 1:
        listed = ", ".join(tables[:5]) + (", …" if len(tables) > 5 else "")
        raise InputError(f"The archive holds several files ({listed}). Unpack it and give one.")
    notes = [f"Read “{tables[0]}”, the only table in the archive."] if len(files) > 1 else []
    return archive.read(tables[0]), notes

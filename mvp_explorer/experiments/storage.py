"""Settings as a file and as a link. Whatever one release wrote, every later one must open."""

import base64
import json
import re
import zlib
from typing import Any

from mvp_core.errors import InputError
from mvp_explorer.experiments.settings import Settings

FORMAT = "mvp-explorer-settings"
VERSION = 5
MAX_BYTES = 1_000_000


def to_json(settings: Settings, indent: int | None = 1) -> str:
    # Defaults are written out too, so that changing one never changes a saved run.
    saved = {"format": FORMAT, "version": VERSION, "settings": settings.model_dump(mode="json")}
    return json.dumps(saved, indent=indent, ensure_ascii=False)


def looks_like_settings(content: bytes) -> bool:
    return bool(re.match(rb'\W*format"\s*:\s*"' + FORMAT.encode(), content[:100]))


def from_json(content: bytes) -> Settings:
    if len(content) > MAX_BYTES:
        raise InputError("This is not a settings file: it is larger than 1 MB.")
    try:
        saved = json.loads(content)
    except (ValueError, RecursionError):
        raise InputError("This is not a settings file: it is not valid JSON.") from None
    if not isinstance(saved, dict) or saved.get("format") != FORMAT or "settings" not in saved:
        raise InputError("This is not a settings file of MVP Explorer.")
    if saved.get("version") not in range(1, VERSION + 1):
        raise InputError(
            f"These settings have format version {saved.get('version')}, and this release reads "
            f"up to version {VERSION}. Update MVP Explorer."
        )
    try:
        return Settings.checked(_migrated(saved["settings"], saved["version"]))
    except InputError as error:
        raise InputError(f"These settings cannot be opened. {error}") from None


def _migrated(stored: Any, version: int) -> Any:
    """Only the settings of a user's own file differ between the versions."""
    data = stored.get("data") if isinstance(stored, dict) else None
    if not isinstance(data, dict) or data.get("kind") != "upload":
        return stored
    if version <= 1:  # one error scale for a whole file, fixed by the warm-up
        data = {"scale": "shared", "from_version_1": True, **data}
    if version <= 2:
        data = {"from_version_2": True, **data}
    return {**stored, "data": data}


def to_token(settings: Settings) -> str:
    packed = zlib.compress(to_json(settings, indent=None).encode(), 9)
    return base64.urlsafe_b64encode(packed).decode().rstrip("=")


def from_token(token: str) -> Settings:
    unpacker = zlib.decompressobj()
    try:
        content = unpacker.decompress(base64.urlsafe_b64decode(token + "==="), MAX_BYTES)
    except (ValueError, zlib.error):
        content = b""
    if not unpacker.eof:
        raise InputError("This link is broken; perhaps it was cut short when it was copied.")
    return from_json(content)

"""Numeric tables from OpenML. scikit-learn's loader has neither progress nor a time-out."""

import hashlib
import io
import re

import pandas as pd

from datasets.disk_cache import cached_table
from datasets.source import MAX_FILE_BYTES, Context, NeedsDownload

API = "https://api.openml.org/api/v1/json/data"
TIMEOUT = 30


def fetch(data_id: int, what: str, columns: set[str], context: Context) -> pd.DataFrame:
    """The table, from the disk cache if it is there. It must have at least `columns`."""

    def download() -> pd.DataFrame:
        if not context.may_download:
            raise NeedsDownload(f"{what} comes from OpenML (data set {data_id}).")
        table = _parse_arff(_download(data_id, what, context))
        if missing := columns - set(table.columns):
            raise ValueError(
                f"OpenML's data set {data_id} is not the expected table: it lacks "
                f"{', '.join(sorted(missing))}. Give the data as a file instead."
            )
        return table

    return cached_table("openml", str(data_id).encode(), download)


def _download(data_id: int, what: str, context: Context) -> bytes:
    import requests

    instead = "Try again, give the data as a file, or use the stand-in."
    content = bytearray()
    try:
        context.progress(0, f"Asking OpenML for {what}")
        answer = requests.get(f"{API}/{data_id}", timeout=TIMEOUT)
        answer.raise_for_status()
        description = answer.json()["data_set_description"]
        with requests.get(description["url"], timeout=TIMEOUT, stream=True) as response:
            response.raise_for_status()
            total = int(response.headers.get("Content-Length", 0)) or MAX_FILE_BYTES
            for chunk in response.iter_content(2**20):
                content += chunk
                if len(content) > MAX_FILE_BYTES:
                    raise ValueError(f"OpenML's file is larger than 1 GB. {instead}")
                context.progress(min(len(content) / total, 1), f"{len(content) >> 20} MB received")
        checksum = description["md5_checksum"]
    except requests.Timeout:
        raise ValueError(f"OpenML did not answer within {TIMEOUT} seconds. {instead}") from None
    except requests.HTTPError as error:
        status = getattr(error.response, "status_code", "")
        raise ValueError(f"OpenML refused the request (HTTP {status}). {instead}") from None
    except requests.ConnectionError:
        raise ValueError(f"OpenML could not be reached; is the network up? {instead}") from None
    except (requests.RequestException, KeyError):
        raise ValueError(f"OpenML's answer broke off or was unreadable. {instead}") from None
    if hashlib.md5(content, usedforsecurity=False).hexdigest() != checksum:
        raise ValueError(f"The download from OpenML was damaged on the way. {instead}")
    return bytes(content)


def _parse_arff(content: bytes) -> pd.DataFrame:
    marker = re.search(rb"(?im)^@data\s*$", content)
    if not marker:
        raise ValueError("OpenML sent something other than an ARFF table.")
    header = content[: marker.start()].decode(errors="replace")
    names = re.findall(r"(?im)^@attribute\s+['\"]?([^\s'\"]+)", header)
    body = io.BytesIO(content[marker.end() :])
    return pd.read_csv(body, names=names, comment="%", na_values="?", quotechar="'")

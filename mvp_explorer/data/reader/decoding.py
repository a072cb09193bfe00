"""From bytes in any ordinary encoding to UTF-8."""

import codecs
import re
import unicodedata

from mvp_core.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = (
    "cp1252",
    "mac_roman",
    "cp1250",
    "cp1251",
    "cp850",
    "cp1254",
    "cp1253",
    "cp1257",
    "cp932",
    "gb18030",
    "cp949",
    "cp950",
    "cp1255",
    "cp1256",
)
_SIGNS = "€£¥°–—’‘“”„«»·×±µ²³§©®™…\xa0"
_SETTLE = "choose the encoding (--encoding)"


def to_utf8(content: bytes, encoding: str) -> tuple[bytes, list[str]]:
    """The content with plain line ends, and a note if the encoding had to be guessed."""
    notes = []
    if encoding == "auto":
        encoding = _marked_encoding(content)
        if not encoding:
            _refuse_binary(content)
            encoding = _code_page(content)
            notes = [f"Text was read as {encoding}. If names look wrong, {_SETTLE}."]
    if encoding != "ascii" or not content.isascii():
        try:
            content = content.decode(encoding).replace("\ufeff", "").encode()
        except LookupError:
            raise InputError(f"“{encoding}” is not an encoding. Try utf-8 or cp1252.") from None
        except UnicodeError as error:
            line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise InputError(f"Line {line:,} is not valid {encoding}; {_SETTLE}.") from None
    content = content.rstrip(b"\x1a\x00")
    _refuse_binary(content)
    if (position := content.find(b"\x00")) >= 0:
        line = content.count(b"\n", 0, position) + 1
        raise InputError(f"Line {line:,} holds an invisible NUL character. Remove it.")
    return content.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n"), notes


def _refuse_binary(content: bytes) -> None:
    if len(re.findall(rb"[\x00-\x08]", content[:65536])) > 3:
        raise InputError("This is not a table. Save it as CSV, xlsx or Parquet.")


def _marked_encoding(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:4096]
    for zeros, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if zeros.count(0) > len(head) / 4:
            return encoding
    if content.isascii():
        return "ascii"
    text = content.decode(errors="replace")
    invalid = text.count("\ufffd") - content.count("\ufffd".encode())
    valid = len(text) - len(text.encode("ascii", errors="ignore")) - invalid
    return "utf-8" if valid > invalid else ""  # UTF-8 with a stray byte is refused by its line


def _code_page(content: bytes) -> str:
    """Tables hold too little prose for statistics, so Western text that reads well wins."""
    from charset_normalizer import from_bytes

    start = max(re.search(rb"[\x80-\xff]", content).start() - 100, 0)  # type: ignore[union-attr]
    cells = re.split(rb"[\r\n,;\t\"]", content[start : start + 1_000_000])
    sample = b" ".join(dict.fromkeys(cell for cell in cells if not cell.isascii()))
    for encoding in _CODE_PAGES[:5]:
        if _reads_well(sample.decode(encoding, errors="replace")):
            return encoding
    as_chinese = sample.decode("gb18030", errors="replace")
    if re.fullmatch("[\x00-\u017f]*", as_chinese):  # accented Latin, saved on Chinese Windows
        return "gb18030"
    intruder = re.compile("[A-Za-z][^\\x00-\u024f’][a-z]")  # a foreign sign inside a Latin word
    fitting = [e for e in _CODE_PAGES if not intruder.search(sample.decode(e, errors="replace"))]
    best = from_bytes(sample, cp_isolation=fitting or list(_CODE_PAGES)).best()
    return best.encoding if best else "cp1252"


def _reads_well(text: str) -> bool:
    if any(not (sign.isascii() or sign.isalpha() or sign in _SIGNS) for sign in text):
        return False
    if re.search(r"[^\W\d_][£¥°²³§©®µ«»„…™][^\W\d_]|[£¥][^\W\d_]{2}", text):
        return False
    for word in re.findall(r"[^\W\d_]{2,}", text):
        scripts = {unicodedata.name(letter, "?").split()[0] for letter in word}
        accented = sum(not letter.isascii() for letter in word)
        odd_case = any(b.isupper() and not b.isascii() for b in word[1:]) and not word.isupper()
        if len(scripts) > 1 or odd_case or (scripts == {"LATIN"} and accented == len(word) > 2):
            return False
    return True

"""Read text files as people save them, and write files whole or not at all."""

from __future__ import annotations

import codecs
import os
import re
import secrets
import shutil
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from symstat.core.errors import InputError, LimitError, SymstatWarning
from symstat.core.limits import tell_supervisor

MAX_BYTES = 50_000_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def read_text(path: str | os.PathLike[str]) -> str:
    """The text of a file, whatever its encoding and line ends."""
    try:
        with open(path, "rb") as file:
            data = file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read: {getattr(error, 'strerror', None) or error}", str(path)) from None
    if len(data) > MAX_BYTES:
        raise LimitError(f"larger than the limit of {MAX_BYTES // 10**6} MB", str(path))
    encoding = _encoding(data, str(path))
    try:
        text = data.decode(encoding)
    except (UnicodeError, LookupError):
        raise InputError(f"not text in the encoding {encoding}", str(path), "Save it as UTF-8") from None
    return re.sub("\r+\n?", "\n", text).lstrip("\ufeff").rstrip("\x1a\0")


def _encoding(data: bytes, name: str) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    if head.count(0) > len(head) / 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        declared = re.match(rb"\s*#.*?coding[:=]\s*([-\w]+)", data)
        return declared[1].decode() if declared else _code_page(data, name)
    return "utf-8"


def _code_page(data: bytes, name: str) -> str:
    """Windows-1252; 1250 where the bytes spell č, ć or đ; 1251 for Cyrillic. A choice is announced."""
    western, central = (data.decode(page, "replace") for page in ("cp1252", "cp1250"))
    if western == central:
        return "cp1252"
    slavic = re.search("[ČĆĐćđřěťŁ]", central) or ("č" in central and re.search("[šžŠŽ]", central))
    page = "cp1250" if slavic or "\ufffd" in western else "cp1252"
    if re.search(rb"[\xc0-\xff]{4}", data):  # whole words beyond ASCII
        page = "cp1251"
    warnings.warn(
        f"{name} is not UTF-8 and was read as Windows-{page[2:]}. If its letters come out wrong, "
        "save it as UTF-8, or name its code page in the first line: # encoding: cp1253",
        SymstatWarning,
        stacklevel=2,
    )
    return page


@contextmanager
def atomic(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a scratch path beside `path`, which takes its place only if the block finishes.

    A file that is replaced keeps its mode. A new one gets the umask's.
    """
    target = Path(os.path.realpath(path))
    scratch = target.with_name(f".symstat-{secrets.token_hex(6)}{target.suffix}")
    try:
        if target.exists() and not target.is_file():
            raise InputError("cannot be written: it is not a regular file", str(path))
        target.parent.mkdir(parents=True, exist_ok=True)
        tell_supervisor(file=str(scratch))
        scratch.touch(0o600 if target.exists() else 0o666)
        try:
            yield scratch
            with suppress(OSError):  # there is no such file, or its file system has no modes
                shutil.copymode(target, scratch)
            os.replace(scratch, target)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror or error}", str(path)) from None


def write_file(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Write a whole file atomically, text as UTF-8."""
    with atomic(path) as scratch:
        scratch.write_bytes(content.encode("utf-8") if isinstance(content, str) else content)

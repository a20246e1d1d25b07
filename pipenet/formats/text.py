"""Reading text in the encodings that people have, and writing files whole or not at all."""

from __future__ import annotations

import codecs
import os
import re
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pipenet.errors import InputError, Problem, problems_of, suggestion

LARGEST_FILE = 250_000_000
"""Bytes: a few million pipes."""
_ARCHIVES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
SAVE_AS_UTF8 = "if it is in an encoding such as Shift JIS, GBK, EUC-KR or Windows-1251, save it as UTF-8"
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{3}|[\x81-\x90]")
"""Western text has its accented letters one or two at a time, and little use for these bytes."""


def read_text(path: Path) -> str:
    """The file's text, with every line ending in a bare newline."""
    try:
        if not path.exists():
            beside = [other.name for other in path.parent.iterdir()] if path.parent.is_dir() else []
            hint = suggestion(path.name, beside)
            raise _refusal(path, f"there is no such file{hint if 'did you mean' in hint else ''}")
        with path.open("rb") as file:
            too_large = path.stat().st_size > LARGEST_FILE
            data = b"" if too_large else file.read(LARGEST_FILE + 1 if not path.is_file() else -1)
    except (OSError, ValueError) as error:
        raise _refusal(path, f"cannot be read: {getattr(error, 'strerror', None) or error}") from None
    if too_large or len(data) > LARGEST_FILE:
        raise _refusal(path, f"is larger than the limit of {LARGEST_FILE // 10**6} MB")
    if data.startswith(_ARCHIVES):
        raise _refusal(path, "is a workbook or an archive, not text; save it as plain text or CSV")
    text = _decoded(data).lstrip("\ufeff").rstrip("\0\x1a")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


@contextmanager
def naming_encoding(path: Path) -> Iterator[None]:
    """Within this context, an `InputError` also names the file's encoding, if that may be its cause."""
    try:
        yield
    except InputError as error:
        if SAVE_AS_UTF8 in str(error) or not (data := _bytes_if_not_unicode(path)):
            raise
        if str(error).isascii() and not _NOT_WESTERN.search(data):
            raise
        message = f"is not UTF-8 and was read as Windows-1252, which is the likely cause; {SAVE_AS_UTF8}"
        raise InputError(Problem(message, file=str(path)), *problems_of(error)) from None


def _bytes_if_not_unicode(path: Path) -> bytes:
    try:
        data = path.read_bytes() if path.is_file() and path.stat().st_size <= LARGEST_FILE else b""
    except (OSError, ValueError):
        return b""
    return b"" if data.startswith(_ARCHIVES) or _as_unicode(data) is not None else data


def _decoded(data: bytes) -> str:
    """A file does not say which legacy encoding it has, so any is taken for the Western one."""
    if (text := _as_unicode(data)) is not None:
        return text
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        return data.decode("cp1252")
    except UnicodeDecodeError:  # five bytes have no meaning there
        return data.decode("latin-1")


def _as_unicode(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, "replace")
    start = data[:2000].rstrip(b"\0")
    for zeros, others, encoding in (
        (start[1::2], start[::2], "utf-16-le"),
        (start[::2], start[1::2], "utf-16-be"),
    ):
        if zeros.count(0) > len(zeros) / 2 > 2 * others.count(0):
            return data.decode(encoding, "replace")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return None


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A path to write to, which takes the place of `path` only if all goes well."""
    if path.exists() and not path.is_file() and not path.is_dir():  # such as /dev/stdout
        yield path
        return
    target = path.resolve()  # through a link, not over it
    draft = target.with_name(f".{target.stem[:100]}.{secrets.token_hex(4)}{target.suffix}")
    try:
        yield draft
        if target.is_file():
            shutil.copymode(target, draft)
        os.replace(draft, target)
    except OSError as error:
        raise _refusal(path, f"cannot be written: {error.strerror or error}") from None
    finally:
        if os.path.lexists(draft):
            draft.unlink()


def write_atomic(path: Path, text: str) -> None:
    with replacing(path) as draft:
        draft.write_text(text, "utf-8", "replace", newline="")


def _refusal(path: Path, message: str) -> InputError:
    return InputError(Problem(message, file=str(path)))

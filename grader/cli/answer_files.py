"""The answers in a folder or a zip archive."""

import io
import os
import zipfile
import zlib
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from grader.cli.exercise import STANDARD_INPUT, name_of, read_file
from grader.engine.errors import InputError, LimitError
from grader.engine.limits import MAX_FILE_BYTES

MAX_ARCHIVE_BYTES = 64 * 1024 * 1024
MAX_UNPACKED_BYTES = 512 * 1024 * 1024
MAX_ANSWERS = 10_000
_MAX_RATIO = 100  # Typed tables pack about tenfold.

# A spreadsheet is a zip archive too. One of these members marks it as a single document.
_DOCUMENT_MEMBERS = {"[Content_Types].xml", "mimetype"}
_LITTER = {"__MACOSX", "Thumbs.db", "desktop.ini"}
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, OSError, ValueError)


class AnswerFile(NamedTuple):
    name: str
    load: Callable[[], bytes]  # Raises `InputError` or `OSError`.

    @property
    def student(self) -> str:
        """The name less its extension, by which one student's parts are matched."""
        return self.name.removesuffix(PurePosixPath(self.name).suffix)


def _is_litter(name: str) -> bool:
    """Hidden files, and those that desktops and office programs leave behind."""
    parts = [part for part in name.split("/") if part not in (".", "..")]
    return any(part in _LITTER or part.startswith((".", "~$")) for part in parts)


def _listed(files: Iterable[AnswerFile], place: str) -> list[AnswerFile]:
    found: list[AnswerFile] = []
    for file in files:
        if not _is_litter(file.name):
            found.append(file)
        if len(found) > MAX_ANSWERS:
            raise LimitError(f"{place} holds more than {MAX_ANSWERS:,} files. Mark it in parts.")
    if not found:
        raise InputError(f"{place} holds no answers.")
    return sorted(found, key=lambda file: file.name)


def _load_regular(path: Path) -> bytes:
    # Reading a pipe would wait for ever.
    if not path.is_file():
        raise InputError("This is not a regular file.")
    return read_file(str(path))


def _in_folder(folder: str) -> list[AnswerFile]:
    def stop(error: OSError) -> None:
        raise error

    root = Path(folder).absolute()
    paths = (Path(at, name) for at, _, names in os.walk(root, onerror=stop) for name in names)
    files = (AnswerFile(p.relative_to(root).as_posix(), partial(_load_regular, p)) for p in paths)
    return _listed(files, folder)


def _unpack(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    if member.file_size > MAX_FILE_BYTES:
        raise LimitError(f"The file is larger than the limit of {MAX_FILE_BYTES:,} bytes.")
    if member.flag_bits & 1:
        raise InputError("The file is encrypted. Unpack the archive and mark the folder.")
    # The other methods unpack a whole block, however little of it is asked for.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError("The file is packed in an unusual way. Unpack it and mark the folder.")
    try:
        with archive.open(member) as file:
            return file.read(member.file_size + 1)
    except _DAMAGE as error:
        raise InputError(f"The file is damaged in the archive: {error}") from error


def _in_archive(content: bytes, place: str) -> list[AnswerFile] | None:
    """None if the content is a single answer. Nothing is ever unpacked to disk."""
    if not content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return None
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
    except _DAMAGE as error:
        raise InputError(f"{place} is a damaged zip archive or spreadsheet: {error}") from error
    if _DOCUMENT_MEMBERS.intersection(archive.namelist()):
        return None
    members = [member for member in archive.infolist() if not member.filename.endswith("/")]
    size = sum(member.file_size for member in members)
    limit = min(MAX_UNPACKED_BYTES, max(MAX_FILE_BYTES, _MAX_RATIO * len(content)))
    if size > limit:
        raise LimitError(
            f"{place} would unpack to {size:,} bytes; the limit for an archive of its size is "
            f"{limit:,}."
        )
    return _listed((AnswerFile(m.filename, partial(_unpack, archive, m)) for m in members), place)


def at_path(path: str) -> list[AnswerFile] | bytes:
    """The answers in a folder or archive, or else the content of a single one."""
    if path not in ("", STANDARD_INPUT) and Path(path).is_dir():
        return _in_folder(path)
    content = read_file(path, MAX_ARCHIVE_BYTES)
    return _in_archive(content, name_of(path)) or content


def by_student(path: str) -> dict[str, AnswerFile]:
    found = at_path(path)
    if isinstance(found, bytes):
        raise InputError(f"{name_of(path)} is one student's work. Give a folder or zip of them.")
    files: dict[str, AnswerFile] = {}
    for file in found:
        if (other := files.setdefault(file.student, file)) is not file:
            raise InputError(f"{path} holds both {other.name} and {file.name}. Keep one.")
    return files

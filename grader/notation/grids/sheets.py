"""Spreadsheet files: .xlsx, .ods and .xls."""

import io
import json
import sys
from collections.abc import Sequence

from grader.engine import limits
from grader.engine.errors import InputError, LimitError
from grader.notation.grids.grid import Grid

_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_MOST_UNPACKED = 32 * 1024 * 1024
_MOST_MEMBERS = 1_000

_TOO_LARGE = (
    f"The spreadsheet is too large: the limits are {limits.MAX_ROWS:,} rows, "
    f"{limits.MAX_TABLE_CELLS:,} cells and {_MOST_UNPACKED >> 20} MB unpacked. "
    "Copy the table alone into a new sheet."
)
_UNREADABLE = (
    "The file is not a spreadsheet that can be read: it may be damaged, locked with a password, "
    "far past the size limit, or a document of another kind. Save the table as .xlsx, .ods or "
    ".csv, or paste it as text."
)


def is_workbook(source: str | bytes) -> bool:
    return isinstance(source, bytes) and source.startswith((_ZIP, _OLD_OFFICE))


def _repacked(data: bytes) -> bytes:
    """The archive stored anew, so that no member can be larger than it says it is."""
    import zipfile
    import zlib

    out = io.BytesIO()
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, zipfile.ZipFile(out, "w") as copy:
            members = {member.filename: member for member in archive.infolist()}
            unpacked = sum(member.file_size for member in members.values())
            if len(members) > _MOST_MEMBERS or unpacked > _MOST_UNPACKED:
                raise LimitError(_TOO_LARGE)
            for name, member in members.items():
                # The other methods cannot be unpacked a bounded piece at a time.
                if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise InputError(_UNREADABLE)
                with archive.open(member) as file:
                    copy.writestr(zipfile.ZipInfo(name), file.read(member.file_size))
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OverflowError):
        raise InputError(_UNREADABLE) from None
    return out.getvalue()


def _fill_merged(rows: list[list[str]], ranges: Sequence[Sequence[Sequence[int]]]) -> None:
    # Honest ranges do not overlap, so together they cover the sheet at most once.
    budget = len(rows) * len(rows[0])
    for (top, left), (bottom, right) in ranges:
        right = min(right, len(rows[0]) - 1)
        for row in rows[top : bottom + 1] if left <= right else ():
            budget -= right + 1 - left
            if budget < 0:
                raise InputError(_UNREADABLE)
            row[left : right + 1] = [rows[top][left]] * (right + 1 - left)


def read_workbook(data: bytes) -> list[Grid]:
    """A grid for each sheet, whose lines are the sheet's row numbers."""
    import subprocess

    from grader.notation.grids import sheet_process

    if len(data) > limits.MAX_FILE_BYTES:
        raise LimitError(_TOO_LARGE)
    bounds = str(limits.MAX_ROWS), str(limits.MAX_TABLE_CELLS)
    done = subprocess.run(
        [sys.executable, "-P", sheet_process.__file__, *bounds],
        input=_repacked(data) if data.startswith(_ZIP) else data,
        capture_output=True,
        check=False,
    )
    if done.returncode == sheet_process.TOO_LARGE or b"memory allocation" in done.stderr:
        raise LimitError(_TOO_LARGE)
    if done.returncode == sheet_process.UNREADABLE or b"panicked" in done.stderr:
        raise InputError(_UNREADABLE)
    # Any other failure is the server's, and must not be blamed on the file.
    done.check_returncode()
    grids = []
    for name, rows, merged in json.loads(done.stdout):
        _fill_merged(rows, merged)
        grids.append(Grid(rows, list(range(1, len(rows) + 1)), title=name))
    return grids

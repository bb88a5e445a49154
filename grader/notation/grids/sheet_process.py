"""Reads a workbook from standard input and prints its sheets as JSON.

This runs as a process of its own, under a memory cap: a few hundred bytes can describe a sheet of
billions of cells, and the library ends its process when an allocation fails. It imports nothing of
the package, so that it starts quickly.
"""

import contextlib
import io
import json
import sys

MEMORY_CAP = 384 * 1024 * 1024
TOO_LARGE = 3
UNREADABLE = 4
_MOST_CHARACTERS = 16 * 1024 * 1024


def _cap_memory() -> None:
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        # Refused where the limit is lower already.
        with contextlib.suppress(ValueError):
            resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))


def _text(value: object) -> str:
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)


def main(most_rows: int, most_cells: int) -> int:
    import python_calamine

    _cap_memory()
    sheets = []
    try:
        book = python_calamine.load_workbook(io.BytesIO(sys.stdin.buffer.read()))
        for name in book.sheet_names:
            sheet = book.get_sheet_by_name(name)
            if sheet.end is None:
                continue
            height, width = sheet.end[0] + 1, sheet.end[1] + 1
            most_cells -= height * width
            if height > most_rows or most_cells < 0:
                return TOO_LARGE
            rows = [list(map(_text, row)) for row in sheet.to_python(skip_empty_area=False)]
            sheets.append((name, rows, sheet.merged_cell_ranges or []))
        printed = json.dumps(sheets)
    except MemoryError:
        return TOO_LARGE
    except (python_calamine.CalamineError, ValueError, OverflowError) as error:
        return TOO_LARGE if "limit exceeded" in str(error) else UNREADABLE
    if len(printed) > _MOST_CHARACTERS:
        return TOO_LARGE
    print(printed)
    return 0


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))

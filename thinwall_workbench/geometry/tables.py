"""Tables of two columns, as they are typed, pasted from a spreadsheet or saved by a test rig."""

import csv
import re
from codecs import BOM_UTF16_BE, BOM_UTF16_LE
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from unicodedata import normalize

from thinwall_solvers.errors import InputError

from .. import units
from ..units import NUMBER, TIME, Dimension

Rows = list[tuple[float, float]]

_STARTS_WITH_NUMBER = re.compile(r"""[\s"';]*[-+−]?[.,]?[0-9]""")
_NUMBER = re.compile(r"[-+]?[0-9.,]+([eE][-+]?[0-9]+)?")
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}\.[0-9]{3}")
# A spreadsheet's errors, such as #DIV/0! and #N/A, are spoilt values.
_COMMENT = re.compile(r"\s*#(?![A-Z/0]+[!?]|N/A)")
_SMALL_UNITS = {
    "%": 1e-2,
    "‰": 1e-3,
    "mm/m": 1e-3,
    "µm/m": 1e-6,
    "um/m": 1e-6,
    "µε": 1e-6,
    "microstrain": 1e-6,
    "percent": 1e-2,
}


def table_text(given: Any) -> str:
    """From rows, from text, or from the path of a text file."""
    if isinstance(given, Path) or (
        isinstance(given, str) and not re.search(r"\n|^[\s0-9.]+[,;\s]", given)
    ):
        try:
            raw = Path(given).read_bytes()
        except OSError as error:
            raise InputError(f"{given} cannot be read: {error.strerror}. Check the path.") from None
        try:
            return raw.decode(
                "utf-16" if raw.startswith((BOM_UTF16_LE, BOM_UTF16_BE)) else "utf-8-sig"
            )
        except UnicodeDecodeError:
            return raw.decode("cp1252", "replace")
    if isinstance(given, str):
        return given
    try:
        return "\n".join(f"{first}; {second}" for first, second in given)
    except (TypeError, ValueError):
        raise InputError("give the table as a list of pairs, as text, or as a file.") from None


def read_table(text: str, first: Dimension, second: Dimension) -> Rows:
    """Units stand beside the numbers, or in a header such as "Time (h); Strain (%)"."""
    rows: Rows = []
    header = ""
    has_decimal_commas = re.search(r"[0-9][;\t ]+[0-9]+,[0-9]", text)
    for number, line in enumerate(normalize("NFKC", text).replace("μ", "µ").splitlines(), 1):
        if not line.strip(' \t;,"\x1a\ufeff\u00a0') or _COMMENT.match(line):
            continue
        cells = _cells(line.lstrip("\ufeff"))
        # A row with one spoilt value must not pass for the header.
        if not (
            rows
            or _STARTS_WITH_NUMBER.match(line.lstrip("\ufeff"))
            or (len(cells) == 2 and _NUMBER.fullmatch(cells[1]))
        ):
            header = line
            continue
        if has_decimal_commas and any(_THOUSANDS.fullmatch(cell) for cell in cells):
            raise InputError(
                f"line {number} of the table has a point among decimal commas. Write it "
                "without marking thousands."
            )
        if len(cells) != 2:
            raise InputError(
                f"line {number} of the table has {len(cells)} values. Give two, with a "
                "semicolon or a tab between."
            )
        x, y = _numbers(cells, header, (first, second), f"line {number}")
        rows.append((x, y))
    return rows


def _cells(line: str) -> list[str]:
    separator = next((mark for mark in ";\t|," if mark in line.strip()), " ")
    if separator == "," and re.fullmatch(r"\s*\S*[0-9]\s+[-+0-9]\S*\s*", line):
        separator = " "
    cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return [cell.strip() for cell in cells if cell.strip()]


def _numbers(
    cells: list[str], header: str, dimensions: tuple[Dimension, Dimension], name: str
) -> Iterator[float]:
    for cell, unit, dimension in zip(cells, _header_units(header), dimensions, strict=True):
        if (
            dimension is NUMBER
            and (small := cell.lstrip("0123456789.,eE+- \u00a0") or unit) in _SMALL_UNITS
        ):
            yield _SMALL_UNITS[small] * units.read(cell.removesuffix(small), NUMBER, name)
        else:
            unit = unit.lower() if dimension is TIME else unit
            if unit:
                units.read(f"1 {unit}", dimension, f"the header {header.strip()!r}")
            yield units.read(cell, dimension, name, unit)


def _header_units(header: str) -> list[str]:
    """A title has none. In a heading, whatever follows the name has to be a unit."""
    bracketed = re.findall(r"[(\[]\s*([^)\]]*?)\s*[)\]]", header)
    headings = _cells(header) if header else []
    if len(bracketed) != 2:
        if len(headings) != 2 and not bracketed:
            return ["", ""]
        if len(headings) != 2:
            raise InputError(
                f"the header {header.strip()!r} is unclear. Write such as: Time (h); Strain (%)."
            )
        bracketed = [_unit_of(heading) for heading in headings]
    return ["" if unit in ("-", "1", "mm/mm") else unit for unit in bracketed]


def _unit_of(heading: str) -> str:
    if match := re.search(r"[(\[]\s*([^)\]]*?)\s*[)\]]", heading):
        return match[1]
    last = re.split(r"[\s_/]+", heading)[-1]
    return next(
        (
            word
            for word in (last, last.lower())
            if word in _SMALL_UNITS or (word != "t" and units.is_unit(word))
        ),
        "",
    )

"""How much one input may hold. SCI's largest releases unpack to under 1 GB, with about 100 columns."""

from dataclasses import dataclass

from ..common.errors import DataError

UNPACKED_BYTES = 20 * 10**9
EXPANSION, ANY_EXPANSION_BYTES = 200, 10**9  # surveys pack about tenfold
MEMBERS = 10_000
NESTING = 5
COLUMNS = 5_000
LINE_BYTES = 4 * 10**6
SHEET_CELLS = 80 * 10**6  # a sheet is held in memory whole
SMALL_TABLE_CELLS = 10 * 10**6
MARKUP_BYTES = 200 * 10**6  # a web page or an XML workbook, which is parsed whole
PROGRAM_SECONDS = 600  # spent waiting for one run of an outside program; HEIS's largest table takes under 10


@dataclass
class Allowance:
    """What the archives in one input, nested or not, have used between them."""

    packed: int = 0
    unpacked: int = 0
    members: int = 0

    def spend(self, origin: str, *, unpacked: int = 0, members: int = 0) -> None:
        self.unpacked += unpacked
        self.members += members
        if self.unpacked > UNPACKED_BYTES:
            raise DataError(f"{origin}: unpacks to more than the limit of {UNPACKED_BYTES / 1e9:g} GB")
        if self.unpacked > max(ANY_EXPANSION_BYTES, EXPANSION * self.packed):
            raise DataError(f"{origin}: unpacks to more than the limit of {EXPANSION} times its size")
        if self.members > MEMBERS:
            raise DataError(f"{origin}: holds more than the limit of {MEMBERS:,} files")


def check_cells(origin: str, cells: int) -> None:
    if cells > SMALL_TABLE_CELLS:
        raise DataError(f"{origin}: has more than the limit of {SMALL_TABLE_CELLS:,} cells")


def check_columns(origin: str, columns: int) -> None:
    if columns > COLUMNS:
        raise DataError(f"{origin}: has {columns:,} columns, more than the limit of {COLUMNS:,}")

"""Text files as UTF-8, whatever they were saved in."""

import codecs
import re
from collections.abc import Iterator
from typing import IO

from ..common.errors import DataError
from . import limits

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_FIRST_BYTES, _BLOCK_BYTES = 1 << 16, 1 << 22


def wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32, by the mark, or by the zero byte beside each digit and separator."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    for high, low, encoding in ((head[1::2], head[::2], "utf-16-le"), (head[::2], head[1::2], "utf-16-be")):
        if high.count(0) > len(high) / 8 and low.count(0) <= len(low) / 100:
            return encoding
    return None


def code_page(data: bytes) -> str:
    """The encoding of bytes that are not valid UTF-8."""
    text = data.decode("utf-8", "replace")
    broken = text.count("\ufffd")
    if len(text) - len(text.encode("ascii", "ignore")) > 4 * broken:
        return "utf-8"  # with a few damaged letters
    # Persian words are runs of high bytes; a Western accent stands among ASCII letters.
    runs = len(re.findall(rb"[\xc0-\xff]{2}", data))
    accents = len(re.findall(rb"[A-Za-z][\xc0-\xfc]|[\xc0-\xfc][A-Za-z]", data))
    return "cp1252" if accents > runs else "cp1256"


def decoded(data: bytes) -> str:
    """A whole file's text."""
    try:
        return data.decode(wide_encoding(data[:_FIRST_BYTES]) or "utf-8-sig")
    except UnicodeDecodeError:
        return data.decode(code_page(data), "replace")


def decoded_cells(cells: list[bytes]) -> list[str]:
    """Cells that share an encoding, which together they show better than each alone."""
    try:
        return [cell.decode() for cell in cells]
    except UnicodeDecodeError:
        encoding = code_page(b" ".join(cells))
        return [cell.decode(encoding, "replace") for cell in cells]


def line_blocks(stream: IO[bytes], origin: str, size: int | None = None) -> Iterator[bytes]:
    """Blocks of whole lines, in UTF-8, each line ending in LF. The first block is small, for those who only look."""
    rest, legacy = b"", None
    for data in _with_line_feeds(_narrow(stream, size or _BLOCK_BYTES)):
        data = rest + data
        end = data.rfind(b"\n") + 1
        block, rest = data[:end], data[end:]
        if len(rest) > limits.LINE_BYTES:
            raise DataError(f"{origin}: has a line longer than the limit of {limits.LINE_BYTES / 1e6:g} MB")
        if not block.isascii():
            try:
                block.decode()
            except UnicodeDecodeError:
                legacy = legacy or code_page(block)
                block = block.decode(legacy, "replace").encode()
        if block:
            yield block


def _narrow(stream: IO[bytes], size: int) -> Iterator[bytes]:
    data = stream.read(_FIRST_BYTES)
    wide = wide_encoding(data)
    decoder = codecs.getincrementaldecoder(wide)() if wide else None
    data = data.removeprefix(codecs.BOM_UTF8)
    while data:
        yield decoder.decode(data).encode() if decoder else data
        data = stream.read(size)
    if decoder:
        decoder.decode(b"", final=True)


def _with_line_feeds(pieces: Iterator[bytes]) -> Iterator[bytes]:
    held, ended = b"", True
    for data in pieces:
        data = held + data
        held = b"\r" if data.endswith(b"\r") else b""  # its LF may begin the next piece
        data = data.removesuffix(held)
        if b"\r" in data:
            data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        ended = data.endswith(b"\n") if data else ended
        yield data
    if held or not ended:
        yield b"\n"

"""Microsoft's compound file ([MS-CFB]), the wrapper of an xls workbook. A damaged one raises a built-in error."""

import struct
from collections.abc import Sequence

MARK = b"\xd0\xcf\x11\xe0"
_LAST_SECTOR = 0xFFFFFFFA
_ENTRY_BYTES, _SMALL_SECTOR_BYTES, _SMALL_STREAM_BYTES = 128, 64, 4096


def read_stream(data: bytes, names: Sequence[str]) -> bytes | None:
    """The stream that has the first of `names` to be found."""
    size = {9: 512, 12: 4096}[data[30]]
    sectors = data[size:]
    table_count, directory_start, _, _, small_start, small_count, index_at, _ = struct.unpack_from("<8I", data, 44)
    if max(table_count, small_count) * size > len(data):
        raise ValueError("the tables of sectors are larger than the file")
    index, seen = list(_numbers(data[76:512])), set()
    while index_at < _LAST_SECTOR:
        if index_at in seen:
            raise ValueError("the index of sectors runs in a circle")
        seen.add(index_at)
        *more, index_at = _numbers(sectors[index_at * size : (index_at + 1) * size])
        index += more
    table = _numbers(b"".join(sectors[at * size : (at + 1) * size] for at in dict.fromkeys(index)))
    directory = _chain(sectors, size, table, directory_start)
    entries: dict[str, tuple[int, int]] = {}
    for at in range(0, len(directory), _ENTRY_BYTES):
        name = directory[at : at + 64].decode("utf-16-le", "replace").partition("\0")[0]
        entries.setdefault(name, struct.unpack_from("<II", directory, at + 116))
    # Small streams are packed together inside the first entry's stream.
    packed = _chain(sectors, size, table, struct.unpack_from("<I", directory, 116)[0]) if small_count else b""
    small_table = _numbers(_chain(sectors, size, table, small_start)) if small_count else ()
    for start, length in (entries[name] for name in names if name in entries):
        if length < _SMALL_STREAM_BYTES:
            return _chain(packed, _SMALL_SECTOR_BYTES, small_table, start)[:length]
        return _chain(sectors, size, table, start)[:length]
    return None


def _numbers(data: bytes) -> tuple[int, ...]:
    return struct.unpack_from(f"<{len(data) // 4}I", data)


def _chain(sectors: bytes, size: int, following: Sequence[int], at: int) -> bytes:
    parts: dict[int, bytes] = {}
    while at < _LAST_SECTOR:
        if at in parts:
            raise ValueError("a chain of sectors runs in a circle")
        parts[at] = sectors[at * size : (at + 1) * size]
        at = following[at]
    return b"".join(parts.values())

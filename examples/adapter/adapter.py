"""adapter.py FROM TO: converts standard input to standard output."""
import struct
import sys
from collections.abc import Callable

WIDTH = dict(enumerate([0, 8, 4, 1, 1, 2, 2, 4, 4, 8, 8, 1, 16, 8, 1]))
CONTAINERS = {101, 102, 103, 107, 108, 109, 110, 111, 115, 116, 117}


def require(holds: bool, reason: str) -> None:
    if not holds:
        sys.exit(reason)  # exit code 1: refused


class Input:
    def __init__(self, data: bytes) -> None:
        self.data, self.at = data, 0

    def take(self, count: int) -> bytes:
        self.at += count
        require(self.at <= len(self.data), "cut short")
        return self.data[self.at - count:self.at]

    def number(self, width: int) -> int:
        return int.from_bytes(self.take(width), "little")

    def text(self) -> bytes:
        count = self.number(2)
        return uint_x(count) + self.take(count)

    def parts(self, count: int, read: Callable[["Input"], bytes]) -> bytes:
        out = b""
        for _ in range(count):
            end = self.at + self.number(4)
            content = read(self)
            require(self.at == end, "wrong size")
            out += size_field(len(content)) + content
        return out


def uint_x(n: int) -> bytes:
    return bytes([n]) if n < 253 else struct.pack("<BH", 253, n) if n < 65536 else struct.pack("<BI", 254, n)


def size_field(others: int) -> bytes:
    return uint_x(others + (1 if others < 252 else 3 if others < 65533 else 5))


def element(v2: Input) -> bytes:
    name, kind, type_name, metadata, count = v2.text(), v2.number(2), v2.text(), v2.text(), v2.number(4)
    require(kind in WIDTH or kind in CONTAINERS, "unknown type")
    data = v2.take(count * WIDTH[kind]) if kind in WIDTH else v2.parts(count, element)
    return b"\x29" + name + struct.pack("<H", kind) + type_name + metadata + uint_x(count) + data


def entry(v2: Input) -> bytes:
    head = b"\x75" + v2.take(4)[:2] + v2.text() + v2.text() + uint_x(v2.number(4)) + v2.take(2) + v2.text()
    count = v2.number(2)
    return head + uint_x(count) + v2.parts(count, element)


def message(v2: Input) -> bytes:
    start, magic, size, version, header_size = v2.at, v2.take(4), v2.number(4), v2.number(2), v2.number(2)
    require(magic == b"RRAC" and version == 2, "not v2")
    nodes, endpoints = v2.take(32), uint_x(v2.number(4)) + uint_x(v2.number(4))
    names, metadata, count, ids = v2.text() + v2.text(), v2.text(), v2.number(2), v2.take(4)
    require(v2.at == start + header_size, "wrong header size")
    header = b"\x53" + nodes + names + endpoints + metadata + ids + uint_x(count)
    rest = size_field(10 + len(header)) + header + v2.parts(count, entry)
    require(v2.at == start + size, "wrong message size")
    return magic + struct.pack("<IH", 10 + len(rest), 4) + rest


if sys.argv[1:] != ["v2", "v4"]:
    sys.exit(77)
log = Input(sys.stdin.buffer.read())
while log.at < len(log.data):
    sys.stdout.buffer.write(message(log))

"""Reads and writes roboflex recordings with Google's FlexBuffers library, for the tests.

  dump    lists the values of the recording on standard input, one to a line
  random  writes a recording of seeded random values
  edit    changes the camera frames on standard input, as a node would
  relay   passes the messages on standard input on with ints for bools, as a Python node does
  repeat  writes a message whose maps repeat keys
  shared  prints how many maps on standard input have the vector of keys of an earlier one
"""

import random
import struct
import sys
from collections.abc import Iterator
from typing import Any

from flatbuffers import flexbuffers as fb


def roots(data: bytes) -> Iterator[fb.Ref]:
    at = 0
    while at < len(data):
        if data[at : at + 4] != b"RFLX":
            assert data[at : at + 4] == data[at + 8 : at + 12]
            at += 4
        (size,) = struct.unpack_from("<I", data, at + 4)
        yield fb.GetRoot(data[at + 8 : at + size])
        at += size


def record(builder: fb.Builder) -> None:
    body = bytes(builder.Finish())
    size = struct.pack("<I", len(body) + 8)
    sys.stdout.buffer.write(size + b"RFLX" + size + body)


def dump(path: str, ref: fb.Ref) -> None:
    kind = ref._type.name.removeprefix("INDIRECT_")
    if ref.IsMap:
        keys = [key.AsKeyBytes for key in ref.AsMap.Keys]
        assert keys == sorted(set(keys)), keys
        print(path, kind, len(keys))
        for key, value in zip(keys, ref.AsMap.Values):
            dump(f"{path}/{key.decode() if key.replace(b'_', b'a').isalnum() else '0x' + key.hex()}", value)
    elif kind.startswith("VECTOR"):
        items = ref.AsVector if ref.IsVector else ref.AsTypedVector if ref.IsTypedVector else ref.AsFixedTypedVector
        print(path, kind, len(items))
        for i in range(len(items)):
            dump(f"{path}/{i}", items[i])
    elif ref.IsFloat:
        print(path, kind, struct.pack(">d", ref.AsFloat).hex())
    elif ref.IsBlob or ref.IsString or ref.IsKey:
        print(path, kind, bytes(ref.AsBlob if ref.IsBlob else ref.AsKeyBytes if ref.IsKey else text(ref)).hex())
    else:
        print(path, kind, int(ref.Value or 0))


def text(ref: fb.Ref) -> bytes:
    return ref.AsString.encode()


def add_random(b: fb.Builder, r: random.Random, depth: int) -> None:
    def integer() -> int:
        bits = r.choice([7, 15, 31, 63])
        return r.randrange(-(1 << bits), 1 << bits)

    def unsigned() -> int:
        return r.getrandbits(r.choice([1, 8, 16, 32, 64]))

    def real() -> float:
        return r.choice([0.5, -0.0, float("inf"), r.random(), r.gauss(0, 1e9)])

    def word() -> str:
        return "".join(r.choices("abZ_09 ", k=r.randrange(4)))

    count = r.choice([0, 1, 2, 3, 5, 300 if depth == 0 else 4])
    number, item = r.choice([(integer, fb.Type.INT), (unsigned, fb.Type.UINT), (real, fb.Type.FLOAT)])
    choice = r.randrange(16 if depth > 0 else 14)
    if choice < 14:
        [
            b.Null,
            lambda: b.Bool(r.random() < 0.5),
            lambda: b.Int(integer()),
            lambda: b.UInt(unsigned()),
            lambda: b.Float(real()),
            lambda: b.IndirectInt(integer()),
            lambda: b.IndirectFloat(real()),
            lambda: b.String("é\0" * r.choice([0, 1, 100, 30000]) + word()),
            lambda: b.Key(word()),
            lambda: b.Blob(r.randbytes(count)),
            lambda: b.TypedVectorFromElements([number() for _ in range(count or 1)], item),
            lambda: b.FixedTypedVectorFromElements([number() for _ in range(r.randint(2, 4))], item),
            lambda: b.TypedVectorFromElements([r.random() < 0.5 for _ in range(count or 1)], fb.Type.BOOL),
            lambda: b.TypedVectorFromElements([word() for _ in range(count)], fb.Type.KEY),
        ][choice]()
    elif choice == 14:
        with b.Vector():
            for _ in range(count):
                add_random(b, r, depth - 1)
    else:
        with b.Map():
            for key in dict.fromkeys(word() for _ in range(count)):
                b.Key(key)
                add_random(b, r, depth - 1)


def write_random() -> None:
    r = random.Random(1)
    for _ in range(150):
        b = fb.Builder(share_strings=r.random() < 0.5)
        with b.Map():
            for key in "abcdef":
                b.Key(key)
                add_random(b, r, r.randrange(4))
        record(b)


def edit(message: dict[str, Any]) -> None:
    message["_meta"][1] = 77
    (endpoint,) = (value for key, value in message.items() if not key.startswith("_"))
    packet = endpoint["packet"]
    packet["data"]["data"] = bytes(255 - pixel for pixel in packet["data"]["data"])
    packet["note"] = "inverted"
    del packet["image_info"]["step"]
    b = fb.Builder()
    b.Add(message)
    record(b)


def with_ints(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: with_ints(item) for key, item in value.items()}
    if isinstance(value, list):
        return [with_ints(item) for item in value]
    return int(value) if isinstance(value, bool) else value


def relay(message: dict[str, Any]) -> None:
    b = fb.Builder()
    b.Add(with_ints(message))
    record(b)


def write_repeats() -> None:
    b = fb.Builder()
    with b.Map():
        for counter in 1, 2:
            with b.Vector("_meta"):
                for item in 1700000000.1, counter, bytes(16), 32 * " ", "lab", "twice":
                    b.Add(item)
        with b.Map("inner"):
            for number in 1, 2, 3:
                b.Int("a", number)
    record(b)


def key_vectors(ref: fb.Ref) -> Iterator[int]:
    if ref.IsMap:
        yield ref.AsMap.Keys._buf._offset
    if ref.IsVector:
        items = ref.AsMap.Values if ref.IsMap else ref.AsVector
        for i in range(len(items)):
            yield from key_vectors(items[i])


if __name__ == "__main__":
    if sys.argv[1] == "random":
        write_random()
    if sys.argv[1] == "repeat":
        write_repeats()
    for index, root in enumerate(roots(sys.stdin.buffer.read())):
        if sys.argv[1] == "dump":
            dump(str(index), root)
        elif sys.argv[1] == "relay":
            relay(root.Value)
        elif sys.argv[1] == "shared":
            places = list(key_vectors(root))
            print(len(places) - len(set(places)), "of", len(places))
        else:
            edit(root.Value)

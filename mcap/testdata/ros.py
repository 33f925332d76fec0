"""Has rosbags write or read MCAP, and prints each message's topic, time and values as a line of JSON.

    ros.py write cdr|cdr-big|ros1 DIRECTORY    seeded messages of every type that rosbags knows, in FOLDER/NAME.mcap
    ros.py read FILE
"""

import dataclasses
import json
import random
import struct
import sys
from pathlib import Path
from typing import Any

import numpy as np
from rosbags.highlevel import AnyReader
from rosbags.interfaces import Nodetype
from rosbags.rosbag2 import CompressionFormat, CompressionMode, StoragePlugin, Writer
from rosbags.typesys import Stores, get_typestore
from rosbags.typesys.msg import normalize_msgtype
from rosbags.typesys.store import Typestore

rng = random.Random(7)


def invent(store: Typestore, kind: Nodetype, detail: Any) -> Any:
    if kind == Nodetype.NAME:
        return store.types[detail](*(invent(store, *field) for _, field in store.fielddefs[detail][1]))
    if kind == Nodetype.BASE:
        return invent_base(*detail)
    (item_kind, item), length = detail
    count = length if kind == Nodetype.ARRAY else min(rng.choice([0, 1, 2, 3]), length or 3)
    items = [invent(store, item_kind, item) for _ in range(count)]
    return np.array(items, dtype=dtype_of(item[0])) if item_kind == Nodetype.BASE and item[0] != "string" else items


def dtype_of(name: str) -> np.dtype[Any]:
    return np.dtype({"byte": "uint8", "char": "uint8", "octet": "uint8"}.get(name, name))


def invent_base(name: str, longest: int) -> Any:
    if name == "string":
        return "".join(rng.choices("ab /é😀", k=rng.randrange(min(longest // 4, 9) + 1 if longest else 9)))
    if name == "bool":
        return rng.random() < 0.5
    if name.startswith("float"):
        return rng.randrange(-4000, 4000) / 8
    if name in ("byte", "char"):
        return rng.randrange(128)  # rosbags and ROS 2 disagree on their signs
    bounds = np.iinfo(dtype_of(name))
    return rng.randint(int(bounds.min), int(bounds.max))


def plain(value: Any, is_ros1: bool) -> Any:
    if isinstance(value, np.ndarray):
        return value.tolist()
    if isinstance(value, list):
        return [plain(item, is_ros1) for item in value]
    if not dataclasses.is_dataclass(value):
        return value
    if is_ros1 and value.__msgtype__ == "builtin_interfaces/msg/Time":
        return {"secs": value.sec % 2**32, "nsecs": value.nanosec}
    if is_ros1 and value.__msgtype__ == "builtin_interfaces/msg/Duration":
        return {"secs": value.sec, "nsecs": (value.nanosec + 2**31) % 2**32 - 2**31}
    hidden = ("__msgtype__", "structure_needs_at_least_one_member")
    names = [f.name for f in dataclasses.fields(value) if f.default is dataclasses.MISSING and f.name not in hidden]
    return {name: plain(getattr(value, name), is_ros1) for name in names}


def show(topic: str, time: int, message: Any, is_ros1: bool = False) -> None:
    print(json.dumps({"topic": topic.removeprefix("/"), "time": time, "values": plain(message, is_ros1)}))


def write_ros2(directory: Path, little_endian: bool) -> None:
    store = get_typestore(Stores.ROS2_JAZZY)
    writer = Writer(directory, version=9, storage_plugin=StoragePlugin.MCAP)
    if little_endian:
        writer.set_compression(CompressionMode.STORAGE, CompressionFormat.ZSTD)
    with writer:
        for number, name in enumerate(sorted(store.fielddefs)):
            connection = writer.add_connection("/" + name, name, typestore=store)
            for time in range(3 * number, 3 * number + 3):
                message = invent(store, Nodetype.NAME, name)
                writer.write(connection, time, store.serialize_cdr(message, name, little_endian=little_endian))
                show(name, time, message)


def sized(text: str) -> bytes:
    return struct.pack("<I", len(text.encode())) + text.encode()


def write_ros1(directory: Path) -> None:
    """rosbags puts ROS 1 only in .bag files, so here just the definitions and the payloads are its own."""
    store, magic = get_typestore(Stores.ROS1_NOETIC), b"\x89MCAP0\r\n"
    records = [(1, sized("ros1") + sized(""))]
    for number, name in enumerate(sorted(n for n in store.fielddefs if not n.startswith("builtin_")), 1):
        definition, _ = store.generate_msgdef(name, ros_version=1)
        records.append((3, struct.pack("<H", number) + sized(name.replace("/msg", "")) + sized("ros1msg") + sized(definition)))
        records.append((4, struct.pack("<HH", number, number) + sized("/" + name) + sized("ros1") + sized("")))
        for time in range(3 * number, 3 * number + 3):
            message = invent(store, Nodetype.NAME, name)
            records.append((5, struct.pack("<HIQQ", number, 0, time, time) + bytes(store.serialize_ros1(message, name))))
            show(name, time, message, is_ros1=True)
    records += [(15, bytes(4)), (2, bytes(20))]
    directory.mkdir()
    body = b"".join(struct.pack("<BQ", op, len(content)) + content for op, content in records)
    (directory / f"{directory.name}.mcap").write_bytes(magic + body + magic)


def read(path: Path) -> None:
    with AnyReader([path], default_typestore=get_typestore(Stores.ROS2_JAZZY)) as reader:
        for connection, time, data in reader.messages():
            show(connection.topic, time, reader.deserialize(data, normalize_msgtype(connection.msgtype)))


if sys.argv[1] == "read":
    read(Path(sys.argv[2]))
elif sys.argv[2] == "ros1":
    write_ros1(Path(sys.argv[3]))
else:
    write_ros2(Path(sys.argv[3]), little_endian=sys.argv[2] == "cdr")

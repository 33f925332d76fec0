"""Prints the rows that a Python library finds in the exports in some folders, as one JSON object by path.

    read.py pandas|numpy|pyarrow|protobuf FOLDER...
"""
import csv
import io
import json
import pathlib
import struct
import sys
from collections.abc import Iterator

Row = dict[str, object]


def plain(value: object) -> object:
    """Keeps what JSON would lose."""
    if isinstance(value, (list, bytes)):
        return [plain(item) for item in value]
    if isinstance(value, complex):
        return [plain(value.real), plain(value.imag)]
    if isinstance(value, float):
        return {"float": repr(value)}
    return {"int": str(int(value))} if isinstance(value, int) else value


def pandas_rows(path: pathlib.Path) -> Iterator[Row]:
    import pandas
    data = path.read_bytes()
    # pandas' fast parser ends a text at a NUL, and takes many seconds over tens of thousands of columns.
    if b"\0" in data or data.count(b",", 0, data.index(b"\r\n")) > 10_000:
        csv.field_size_limit(len(data))
        names, *rows = csv.reader(io.StringIO(data.decode(), newline=""))
    else:
        names, *rows = pandas.read_csv(path, dtype=object, na_filter=False, header=None).values.tolist()
    for row in rows:
        yield {name: cell for name, cell in zip(names, row) if cell != ""}


def numpy_rows(path: pathlib.Path) -> Iterator[Row]:
    import numpy
    arrays = dict(numpy.load(path, allow_pickle=False))
    assert arrays.pop("time").dtype == "datetime64[ns]"
    for name in [name for name in arrays if name.endswith(".text_lengths")]:
        lengths, field = arrays.pop(name), name.removesuffix(".text_lengths")
        arrays[field] = numpy.frompyfunc(lambda text, length: text.ljust(length, "\0"), 2, 1)(arrays[field], lengths)
    for i in range(len(arrays["message"])):
        row = {}
        for name, array in arrays.items():
            if name.endswith((".offsets", ".present", ".items_present")) or not arrays.get(name + ".present", {i: True})[i]:
                continue
            offsets = arrays.get(name + ".offsets")
            span = i if offsets is None else slice(offsets[i], offsets[i + 1])
            values = array[span][arrays[name + ".items_present"][span]] if name + ".items_present" in arrays else array[span]
            if array.dtype.kind == "c":
                row[name + ".real"], row[name + ".imag"] = values.real.tolist(), values.imag.tolist()
            else:
                row[name] = values if isinstance(values, str) else values.tolist()
        yield row


def pyarrow_rows(path: pathlib.Path) -> Iterator[Row]:
    import pyarrow.parquet
    with path.open("rb") as file:
        table = pyarrow.parquet.ParquetFile(file, page_checksum_verification=True).read(use_threads=False)
    table.validate(full=True)
    yield from table.remove_column(0).to_pylist()


def records(data: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at + 9 <= len(data):
        op, size = struct.unpack_from("<BQ", data, at)
        yield op, data[at + 9:at + 9 + size]
        at += 9 + size


def sized(data: bytes) -> tuple[bytes, bytes]:
    end = 4 + struct.unpack_from("<I", data)[0]
    return data[4:end], data[end:]


def flatten(message: object, prefix: str, row: Row) -> Row:
    for field, value in message.ListFields():
        if field.message_type:
            flatten(value, f"{prefix}{field.name}.", row)
        else:
            row[prefix + field.name] = value if isinstance(value, (str, bytes, int, float)) else list(value)
    return row


def protobuf_rows(path: pathlib.Path) -> Iterator[Row]:
    import pyarrow
    from google.protobuf import descriptor_pb2, descriptor_pool, message_factory
    schemas, channels = {}, {}
    for op, body in records(path.read_bytes()[8:]):
        if op == 3:
            name, rest = sized(body[2:])
            pool = descriptor_pool.DescriptorPool()
            for file in descriptor_pb2.FileDescriptorSet.FromString(sized(sized(rest)[1])[0]).file:
                pool.Add(file)
            schemas[body[:2]] = message_factory.GetMessageClass(pool.FindMessageTypeByName(name.decode()))
        elif op == 4:
            channels[body[:2]] = schemas[body[2:4]]
        elif op == 6:
            chunk = pyarrow.decompress(sized(body[28:])[1][8:], struct.unpack_from("<Q", body, 16)[0], "zstd", asbytes=True)
            for _, content in records(chunk):
                message = channels[content[:2]].FromString(content[22:])
                row = flatten(message, "", {})
                if message.DESCRIPTOR.full_name.startswith("foxglove."):
                    row |= {"schema": message.DESCRIPTOR.full_name, "number": struct.unpack_from("<I", content, 2)[0]}
                for name in [name for name in row if name.endswith("_present") and name[:-8] in row]:
                    row[name[:-8]] = [value for value, present in zip(row[name[:-8]], row.pop(name)) if present]
                yield row


READERS = {"pandas": ("csv", pandas_rows), "numpy": ("npz", numpy_rows), "pyarrow": ("parquet", pyarrow_rows), "protobuf": ("mcap", protobuf_rows)}

if __name__ == "__main__":
    extension, read = READERS[sys.argv[1]]
    files = {}
    for path in (path for folder in sys.argv[2:] for path in pathlib.Path(folder).glob("*." + extension)):
        file = files[str(path)] = {"rows": [], "views": []}
        for row in read(path):
            is_view = "sender" not in row
            file["views" if is_view else "rows"].append({name: plain(value) for name, value in row.items()})
    print(json.dumps(files))

"""Loads YAML from standard input and prints it saved again in several styles, with a NUL after each."""

import json
import sys
from typing import Any

import yaml

STYLES: list[dict[str, Any]] = [
    {},
    {"default_flow_style": True, "width": 30},
    {"default_flow_style": None, "allow_unicode": True, "explicit_start": True, "sort_keys": False},
    {"default_style": '"', "explicit_end": True, "line_break": "\r\n"},
    {"default_style": "|", "indent": 4, "version": (1, 1)},
    {"canonical": True},
]


def as_double(digits: str) -> int | float:
    value = float(digits)
    return int(value) if value.is_integer() and abs(value) < 1e17 else value


def through_json(document: Any) -> Any:
    """Does to a document what yq does: strict JSON, in which every number is a double."""
    return json.loads(json.dumps(document, allow_nan=False), parse_int=as_double, parse_float=as_double)


def main() -> None:
    documents = list(yaml.safe_load_all(sys.stdin.buffer))
    saved = [yaml.safe_dump_all(documents, **style) for style in STYLES]
    saved.append(yaml.safe_dump_all(map(through_json, documents), allow_unicode=True))
    sys.stdout.buffer.write("".join(text + "\0" for text in saved).encode())


main()

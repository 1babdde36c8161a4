"""Holds the files of `flatelab vectors export DIR` against C zlib, with no flatelab in between.

Usage: replay_export.py DIR
"""

import json
import sys
import zlib
from pathlib import Path


def decode(stream: bytes, wrapper: str, dictionary: bytes | None) -> bytes | None:
    """The output, or None if the stream is refused."""
    window = {"raw": -15, "zlib": 15, "gzip": 31}[wrapper]
    decoder = zlib.decompressobj(window, dictionary) if dictionary else zlib.decompressobj(window)
    output = b""
    try:
        output += decoder.decompress(stream)
        while wrapper == "gzip" and decoder.eof and decoder.unused_data.startswith(b"\x1f\x8b"):
            stream, decoder = decoder.unused_data, zlib.decompressobj(window)
            output += decoder.decompress(stream)
    except zlib.error:
        return None
    return output if decoder.eof else None


def read(path: str | None) -> bytes | None:
    return None if path is None else (folder / path).read_bytes()


folder = Path(sys.argv[1])
cases = json.loads((folder / "manifest.json").read_bytes())["cases"]
wrong = 0
for case in cases:
    result = decode(read(case["stream"]) or b"", case["format"], read(case["dictionary"]))
    if result != read(case["output"]) and not (case["expect"] == "either" and result is None):
        print(f"{case['id']}: expected {case['expect']}")
        wrong += 1
print(f"{len(cases) - wrong} of {len(cases)} cases agree")
sys.exit(1 if wrong else 0)

"""Python's zlib as a flatelab subject.

With no arguments it is a server. Given `role=decoder format=gzip`, and perhaps `level=` and
`window=`, it is a command that does one job. `module=NAME` tests a module with zlib's interface.
"""

import importlib
import struct
import sys
from collections.abc import Iterator

Settings = dict[str, str]
Frames = list[tuple[bytes, bytes]]

ARGUMENTS: Settings = dict(word.split("=", 1) for word in sys.argv[1:])
zlib = importlib.import_module(ARGUMENTS.get("module", "zlib"))
ABILITIES = "dictionary level window chunks splits buffer sync-flush full-flush"


def window_code(job: Settings) -> int:
    bits = int(job.get("window", 15))
    return {"raw": -bits, "zlib": bits, "gzip": bits + 16}[job["format"]]


def decode(job: Settings, pieces: Frames, **zdict: bytes) -> Iterator[tuple[bytes, bytes]]:
    """As in zlib's gzread, a member starts wherever gzip's magic bytes follow the last."""
    stream, rest = zlib.decompressobj(window_code(job), **zdict), b""
    for _, piece in pieces:
        rest += piece
        while not stream.eof or (job["format"] == "gzip" and rest.startswith(b"\x1f\x8b")):
            if stream.eof:
                stream = zlib.decompressobj(window_code(job))
            output = stream.decompress(rest, int(job.get("buffer", 0)))
            rest = stream.unused_data if stream.eof else stream.unconsumed_tail
            if output:
                yield b"O", output
            elif not rest:
                break
    if not stream.eof:
        raise zlib.error("the stream is incomplete")
    yield b"A", b"%d" % (sum(len(piece) for _, piece in pieces) - len(rest))


def encode(job: Settings, pieces: Frames, **zdict: bytes) -> Iterator[tuple[bytes, bytes]]:
    stream = zlib.compressobj(int(job.get("level", 6)), zlib.DEFLATED, window_code(job), **zdict)
    for tag, piece in pieces:
        yield b"O", stream.compress(piece)
        if tag != b"I":
            yield b"O", stream.flush(zlib.Z_SYNC_FLUSH if tag == b"S" else zlib.Z_FULL_FLUSH)
            yield b"M", b""
    yield b"O", stream.flush()
    yield b"A", b""


def run(job: Settings, frames: Frames) -> Iterator[tuple[bytes, bytes]]:
    dictionary = dict(frames).get(b"D")
    zdict = {} if dictionary is None else {"zdict": dictionary}
    pieces = [frame for frame in frames if frame[0] in b"ISF"]
    try:
        yield from (decode if job["role"] == "decoder" else encode)(job, pieces, **zdict)
    except zlib.error as error:
        yield b"R", str(error).encode()


def send(tag: bytes, body: bytes) -> None:
    replies.write(struct.pack("<cI", tag, len(body)) + body)


def serve() -> None:
    python = sys.version.split()[0]
    about = f"Python {python}, {zlib.__name__} on C zlib {zlib.ZLIB_RUNTIME_VERSION}"
    send(b"H", f"flatelab/1 {ABILITIES}\n{about}".encode())
    replies.flush()
    frames: Frames = []
    while header := sys.stdin.buffer.read(5):
        tag, length = struct.unpack("<cI", header)
        frames.append((tag, sys.stdin.buffer.read(length)))
        if tag == b"E":
            for frame in run(dict(w.split("=") for w in frames[0][1].decode().split()), frames):
                send(*frame)
            replies.flush()
            frames = []


def run_once() -> None:
    for tag, body in run(ARGUMENTS, [(b"I", sys.stdin.buffer.read())]):
        if tag == b"O":
            replies.write(body)
        elif tag == b"R":
            sys.exit(body.decode())


# Buffered even where PYTHONUNBUFFERED is set.
with open(sys.stdout.fileno(), "wb", closefd=False) as replies:
    (run_once if "role" in ARGUMENTS else serve)()

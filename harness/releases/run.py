"""Points the suite at releases with known faults, and at the releases that fixed them.

Usage: run.py FLATELAB WORK_FOLDER [NAME[@VERSION]...] [--FLAG=VALUE...]. The flags go to the test
of each faulty release. It needs cargo, cc, npm and pip, and installs into the work folder. It
prints a Markdown table, and fails if a fault is missed or a fix does not pass.
"""

import json
import re
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import libraries

HERE = Path(__file__).resolve().parent
FLATELAB, WORK = sys.argv[1], Path(sys.argv[2]).resolve()
NAMES = [word for word in sys.argv[3:] if not word.startswith("--")]
FLAGS = [word for word in sys.argv[3:] if word.startswith("--")]
CRATES = [
    {"libflate": "0.1.7", "miniz_oxide": "0.6.2", "flate2": "1.0.24", "fdeflate": "0.3.4"},
    {"libflate": "0.1.27", "miniz_oxide": "0.7.1", "flate2": "1.0.27", "fdeflate": "0.3.5"},
]

Case = dict[str, Any]


def install(*command: str | Path) -> None:
    subprocess.run(command, check=True, stdout=sys.stderr)


def crate(name: str, version: str, call: str) -> list[str]:
    index, versions = next((i, it) for i, it in enumerate(CRATES) if it[name] == version)
    manifest = libraries.write_manifest(
        WORK / f"crates-{index}",
        f'[[bin]]\nname = "subject"\npath = {json.dumps(str(HERE / "crates.rs"))}\n'
        "[dependencies]\n" + "".join(f'{key} = "={value}"\n' for key, value in versions.items()),
    )
    placeholders = {"write::GzDecoder": ["{chunk}"], "Decompressor::read": ["{chunk}", "{size}"]}
    program = libraries.build_package(manifest) / "subject"
    return ["--", str(program), name, *placeholders.get(call, [])]


def library(name: str, version: str, _call: str) -> list[str]:
    return ["--library", str(libraries.Build(WORK, name, version).library())]


def npm(name: str, version: str, call: str) -> list[str]:
    folder = WORK / f"{name}-{version}"
    if not folder.exists():
        install(
            "npm",
            "install",
            "--silent",
            "--ignore-scripts",
            "--prefix",
            folder,
            f"{name}@{version}",
        )
    package = folder / "node_modules" / name
    return ["--server", "--", "node", str(HERE / "packages.mjs"), str(package), call]


def pypi(name: str, version: str, _call: str) -> list[str]:
    folder = WORK / f"{name}-{version}"
    if not folder.exists():
        install(
            sys.executable, "-m", "pip", "install", "-q", "--target", folder, f"{name}=={version}"
        )
    adapter = [sys.executable, str(HERE.parent / "adapters/python/adapter.py")]
    return ["--server", "--", "env", f"PYTHONPATH={folder}", *adapter, "module=zlib_ng.zlib_ng"]


@dataclass
class Release:
    source: Callable[[str, str, str], list[str]]
    name: str
    version: str
    fixed_in: str | None
    call: str
    flags: str
    fault: str
    signature: str
    """Tells this fault's cases from those of others: it is sought in `summary(case)`."""

    def is_named(self, names: list[str]) -> bool:
        return self.name in names or f"{self.name}@{self.version}" in names

    def test(self, version: str, *flags: str) -> list[Case]:
        subject = self.source(self.name, version, self.call)
        command = [FLATELAB, "test", *self.flags.split(), "--json", *flags, *subject]
        report = subprocess.run(command, stdout=subprocess.PIPE, check=False).stdout
        (WORK / f"{self.name}-{version}-{self.call}.json").write_bytes(report)
        cases: list[Case] = json.loads(report)["cases"]
        return cases


def summary(case: Case) -> str:
    return " ".join(str(case.get(key)) for key in ("kind", "rule", "id", "message", "stderr"))


RELEASES = [
    Release(crate, "libflate", "0.1.7", "0.1.27", "deflate::Decoder", "decoder --format raw",
            "Refuses a header whose first distance length is code 16",
            "^refused-valid .*No prece+ding value"),
    Release(crate, "miniz_oxide", "0.6.2", "0.7.1", "decompress_to_vec", "decoder --format raw",
            "Accepts 288 literal/length codes",
            "^accepted-invalid too-many-litlen-codes"),
    Release(crate, "flate2", "1.0.24", "1.0.27", "write::GzDecoder", "decoder --format gzip",
            "Refuses a file when a piece ends inside FNAME",
            "^refused-valid .* (gzip/|split/gzip-name).*@chunk=.*corrupt deflate"),
    Release(npm, "pako", "0.2.7", "0.2.8", "inflateRaw", "decoder --format raw",
            "Drops the tail when the last match crosses 16,384 bytes",
            "^wrong-output .*stops early"),
    Release(npm, "pako", "2.1.0", "2.2.0", "inflate", "decoder --format zlib",
            "Reports no error on a truncated stream",
            "^accepted-invalid truncated"),
    Release(npm, "tiny-inflate", "1.0.3", None, "default", "decoder --format raw",
            "Refuses a stored block at one of the 8 bit alignments",
            "^refused-valid .* block/.*stored"),
    Release(npm, "fflate", "0.7.1", "0.7.2", "deflateSync", "encoder --format raw",
            "At level 0, 65,536 bytes get no final block",
            "^invalid-stream truncated .*level=0"),
    Release(npm, "fflate", "0.8.3", None, "Deflate", "encoder --format raw",
            "Input that starts with zeros: a distance before the start",
            "^invalid-stream distance-too-far"),
    Release(npm, "fflate", "0.8.3", None, "deflateSync", "encoder --format raw --strict",
            "Input with no match: no distance code (a warning)",
            "^invalid-stream no-distance-code"),
    Release(pypi, "zlib-ng", "0.1.0", "0.2.0", "compressobj", "encoder --format raw",
            "Level 1 ignores the window size",
            "^invalid-stream distance-beyond-window .*level=1"),
    Release(crate, "fdeflate", "0.3.4", "0.3.5", "Decompressor::read", "decoder --format zlib",
            "Fed in small pieces, refuses a block with no distance code and an unused length",
            "^refused-valid .*@chunk=.*InvalidDistanceCode"),
    Release(library, "libz-sys", "1.1.3", "1.1.9", "deflate", "encoder --format raw",
            "zlib 1.2.11: with `Z_FIXED`, the output overwrites the symbol buffer",
            "^(invalid-stream|wrong-output|crash) .* dear/.*strategy=fixed"),
    Release(library, "libz-rs-sys", "0.3.1", "0.4.0", "inflate", "decoder --format raw",
            "Many empty blocks overflow the stack",
            r"^crash .* block/many/[\w-]+\.raw "),
    Release(library, "libz-rs-sys", "0.5.5", "0.6.3", "deflateReset",
            "encoder --format raw --strict",
            "The output differs after a reset",
            "^not-deterministic .*reuse=whole"),
    Release(library, "libdeflate-sys", "0.7.5", "0.8.0", "libdeflate_deflate_decompress",
            "decoder --format raw",
            "libdeflate 1.7: a truncated stream fills any output buffer",
            "^endless-output .* truncated/"),
]  # fmt: skip


def try_release(release: Release) -> bool:
    cases = release.test(release.version, *FLAGS)
    failed = [case for case in cases if case["status"] == "fail"]
    shown = [case["id"] for case in failed if re.search(release.signature, summary(case))]
    fix, is_fixed = "no fix tried", True
    if release.fixed_in and shown:
        rerun = release.test(release.fixed_in, *(f"--only={case}" for case in shown))
        passed = sum(case["status"] == "pass" for case in rerun)
        fix, is_fixed = f"{passed} in {release.fixed_in}", passed == len(shown)
    cells = [
        f"{release.name} {release.version}",
        f"`{release.call}`",
        release.fault,
        len(shown),
        fix,
    ]
    print("|", " | ".join(map(str, cells)), "|", flush=True)
    return bool(shown) and is_fixed


WORK.mkdir(parents=True, exist_ok=True)
print("| Release | Call | Fault | Cases that show it | Of those, pass |\n|" + " --- |" * 5)
outcomes = [try_release(it) for it in RELEASES if not NAMES or it.is_named(NAMES)]
sys.exit(0 if outcomes and all(outcomes) else 1)

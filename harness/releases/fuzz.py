"""Measures `flatelab fuzz` on releases, always on one core, from no corpus and with no seeds.

Usage: fuzz.py FLATELAB WORK_FOLDER TRIAL [CRATE[@VERSION]...]. It needs cargo, clang with its
libFuzzer, and CMake for zlib-ng. It prints a Markdown table. The trials:

  faults   How soon it finds known faults. It fails if one is missed in most runs.
  edges    Its edges and speed on zlib, beside those of plain.c.
  current  What it finds in current releases. The findings stay in the work folder.
"""

import json
import re
import shutil
import signal
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from libraries import HERE, Build, run

FLATELAB, WORK, TRIAL, NAMES = sys.argv[1], Path(sys.argv[2]).resolve(), sys.argv[3], sys.argv[4:]
COVERAGE = "fuzzer-no-link"
SEEDS = (1, 2, 3)
SECONDS = 180
ZLIB = "1.1.33"


@dataclass
class Search:
    crate: str
    version: str
    role: str
    format: str

    def is_chosen(self) -> bool:
        return not NAMES or self.crate in NAMES or f"{self.crate}@{self.version}" in NAMES

    @property
    def findings(self) -> Path:
        return WORK / "findings" / f"{self.crate}-{self.version}-{self.role}-{self.format}"

    def library(self, sanitizers: str) -> Path:
        return Build(WORK, self.crate, self.version, sanitizers).library()

    def start(self, library: Path, seconds: int, *flags: str) -> subprocess.Popen[bytes]:
        shutil.rmtree(self.findings, ignore_errors=True)
        command = [FLATELAB, "fuzz", self.role, f"--format={self.format}", f"--library={library}"]
        command += ["--no-seeds", "--jobs=1", f"--duration={seconds}", f"--out={self.findings}"]
        return subprocess.Popen([*command, "--json", *flags], stdout=subprocess.PIPE)

    def report(self, library: Path, seconds: int) -> Any:
        report = json.loads(self.start(library, seconds, "--seed=1").communicate()[0])
        if report["stopped"] or not report["guided"]:
            sys.exit(f"the search of {library} did not run: {report}")
        return report

    def has_found(self, signature: str) -> bool:
        texts = (
            "".join(it.read_text() for it in sorted(folder.glob("*.txt")))
            for folder in self.findings.glob("*")
        )
        return any(re.search(signature, text, re.DOTALL) for text in texts)


FAULTS = [
    (Search("libz-sys", "1.1.3", "encoder", "raw"), "(invalid-stream|wrong-output):.*[=-]fixed"),
    (Search("libz-rs-sys", "0.3.1", "decoder", "raw"), "crash: .*overflows a stack"),
    (Search("libz-rs-sys", "0.5.5", "encoder", "raw"), "another stream after a reset"),
    (Search("libdeflate-sys", "0.7.5", "decoder", "raw"), "endless-output:"),
    (Search("fdeflate", "0.3.4", "decoder", "zlib"), "refused-valid:.*InvalidDistanceCode"),
]

CURRENT = [
    (Search(crate, version, role, format_), seconds)
    for crate, version, formats, seconds in [
        ("libz-sys", ZLIB, ("gzip", "zlib"), 600),
        ("libz-ng-sys", "1.1.33", ("raw", "gzip"), 300),
        ("libz-rs-sys", "0.6.10", ("gzip", "raw"), 300),
        ("miniz_oxide", "0.9.1", ("zlib", "zlib"), 300),
        ("libdeflate-sys", "1.27.1", ("gzip", "zlib"), 300),
    ]
    for role, format_ in zip(("decoder", "encoder"), formats, strict=True)
]

FILES = {"decoder": ("inflate", "inffast", "inftrees"), "encoder": ("deflate", "trees")}


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_head(*cells: str) -> None:
    print_row(*cells)
    print_row(*["---"] * len(cells))


def seconds_to_find(search: Search, library: Path, signature: str, seed: int) -> int | None:
    start = time.monotonic()
    with search.start(library, SECONDS, f"--seed={seed}", "--shrink-time=1ms") as process:
        while process.poll() is None and not search.has_found(signature):
            time.sleep(0.25)
        seconds = round(time.monotonic() - start)
        process.send_signal(signal.SIGINT)
        process.communicate()
    return seconds if search.has_found(signature) else None


def faults() -> bool:
    print_head("Release", "Role", *(f"Seconds, seed {seed}" for seed in SEEDS))
    is_success = True
    for search, signature in (it for it in FAULTS if it[0].is_chosen()):
        library = search.library(COVERAGE)
        times = [seconds_to_find(search, library, signature, seed) for seed in SEEDS]
        cells = ["missed" if it is None else it for it in times]
        print_row(f"{search.crate} {search.version}", search.role, *cells)
        is_success &= times.count(None) * 2 < len(times)
    return is_success


def zlib_objects(role: str) -> list[Path]:
    """Only the role's own files have coverage, so that only their edges are counted."""
    covered, plain = Build(WORK, "libz-sys", ZLIB, COVERAGE), Build(WORK, "libz-sys", ZLIB)
    objects = []
    for source in sorted(covered.sources().glob("src/zlib/*.c")):
        compiler = covered.compiler if source.stem in FILES[role] else plain.compiler
        objects.append(covered.folder / f"{role}-{source.stem}.o")
        run(*compiler, "-DHAVE_UNISTD_H", "-c", source, "-o", objects[-1])
    return objects


def plain_figures(role: str, objects: list[Path]) -> tuple[int, int]:
    """The edges and the executions of plain.c."""
    target, headers = WORK / f"plain-{role}", Build(WORK, "libz-sys", ZLIB).sources() / "src/zlib"
    run(
        "cc",
        "-O2",
        f"-D{role.upper()}",
        f"-I{headers}",
        "-c",
        HERE / "plain.c",
        "-o",
        f"{target}.o",
    )
    run("clang", "-fsanitize=fuzzer", f"{target}.o", *objects, "-o", target)
    # Its inputs may grow until the largest window slides.
    command = [str(target), "-seed=1", "-max_len=100000", f"-max_total_time={SECONDS}"]
    log = subprocess.run(command, check=True, stderr=subprocess.PIPE, text=True).stderr
    executions, edges = re.findall(r"#(\d+)\s+DONE\s+cov: (\d+)", log)[0]
    return int(edges), int(executions)


def edges() -> bool:
    print_head(
        "Files", "Edges", "Of the plain target", "Executions a second", "Of the plain target"
    )
    is_success = True
    for role, files in FILES.items():
        objects, library = zlib_objects(role), WORK / f"libz-{role}.so"
        run("clang", "-shared", *objects, "-o", library)
        ours = Search("libz-sys", ZLIB, role, "gzip").report(library, SECONDS)
        plain_edges, plain_executions = plain_figures(role, objects)
        speeds = (f"{it // SECONDS:,}" for it in (ours["executions"], plain_executions))
        print_row(", ".join(f"`{it}.c`" for it in files), ours["edges"], plain_edges, *speeds)
        is_success &= ours["edges"] >= plain_edges
    return is_success


def current() -> bool:
    print_head("Release", "Search", "Seconds", "Executions", "Edges", "Findings", "Warnings")
    for search, seconds in (it for it in CURRENT if it[0].is_chosen()):
        report = search.report(search.library(f"address,{COVERAGE}"), seconds)
        figures = f"{report['executions']:,}", report["edges"]
        counts = len(report["findings"]), len(report["warnings"])
        name = f"{search.crate} {search.version}"
        print_row(name, f"{search.format} {search.role}", seconds, *figures, *counts)
    return True


sys.exit(0 if {"faults": faults, "edges": edges, "current": current}[TRIAL]() else 1)

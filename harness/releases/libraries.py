"""Builds a release from crates.io as a shared library.

Usage: libraries.py WORK_FOLDER CRATE VERSION [SANITIZERS]. It prints the library's path. CRATE is
a key of BUILDERS. SANITIZERS are clang's, such as fuzzer-no-link; for Rust, any gives coverage.
"""

import json
import os
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
C_FOLDER = HERE.parent / "c"

RUST_COVERAGE = (
    "-Cpasses=sancov-module",
    "-Cllvm-args=-sanitizer-coverage-level=3",
    "-Cllvm-args=-sanitizer-coverage-inline-8bit-counters",
    "-Cllvm-args=-sanitizer-coverage-pc-table",
    "-Cllvm-args=-sanitizer-coverage-trace-compares",
)


def run(*command: str | Path, **variables: str) -> str:
    environment = os.environ | variables
    return subprocess.run(
        command, check=True, stdout=subprocess.PIPE, text=True, env=environment
    ).stdout


def write_manifest(folder: Path, text: str) -> Path:
    """Starts a package that is no member of any workspace around it."""
    folder.mkdir(parents=True, exist_ok=True)
    manifest = folder / "Cargo.toml"
    manifest.write_text(f'[workspace]\n[package]\nname = "subject"\nedition = "2024"\n{text}')
    return manifest


def build_package(manifest: Path, *rust_flags: str) -> Path:
    """Gives the folder of what was built. With a named target, build scripts get no flags."""
    target, host = manifest.parent / "target", run("rustc", "--print", "host-tuple").strip()
    places = ["--manifest-path", str(manifest), "--target-dir", str(target), "--target", host]
    run("cargo", "build", "-qr", *places, RUSTFLAGS=" ".join(rust_flags))
    return target / host / "release"


@dataclass
class Build:
    work: Path
    crate: str
    version: str
    sanitizers: str = ""

    def library(self) -> Path:
        return BUILDERS[self.crate](self)

    @property
    def folder(self) -> Path:
        return self.work / "-".join(filter(None, [self.crate, self.version, self.sanitizers]))

    @property
    def compiler(self) -> list[str]:
        name = ["clang", f"-fsanitize={self.sanitizers}"] if self.sanitizers else ["cc"]
        return [*name, "-O2", "-g", "-w", "-fPIC"]

    def sources(self) -> Path:
        dependency = f'{self.crate} = "={self.version}"'
        manifest = write_manifest(
            self.folder, f'[lib]\npath = "unused.rs"\n[dependencies]\n{dependency}\n'
        )
        metadata = run("cargo", "metadata", "-q", "--format-version=1", "--manifest-path", manifest)
        package = next(it for it in json.loads(metadata)["packages"] if it["name"] == self.crate)
        return Path(package["manifest_path"]).parent

    def of_c(self, *arguments: str | Path) -> Path:
        library = self.folder / "libsubject.so"
        run(*self.compiler, "-shared", "-o", library, *arguments)
        return library

    def of_rust(self, source: Path, dependencies: str) -> Path:
        manifest = write_manifest(
            self.folder,
            f'[lib]\npath = {json.dumps(str(source))}\ncrate-type = ["cdylib"]\n'
            f"[dependencies]\n{dependencies}\n",
        )
        return build_package(manifest, *RUST_COVERAGE * bool(self.sanitizers)) / "libsubject.so"


def zlib(build: Build) -> Path:
    return build.of_c("-DHAVE_UNISTD_H", *sorted(build.sources().glob("src/zlib/*.c")))


def zlib_ng(build: Build) -> Path:
    """It needs CMake."""
    root, folder = build.sources() / "src/zlib-ng", build.folder / "build"
    # CMake renames a file among the sources, so it gets a copy.
    run("cp", "-r", root, build.folder)
    options = ["-DZLIB_COMPAT=ON", "-DBUILD_TESTING=OFF", "-DBUILD_SHARED_LIBS=OFF"]
    compiler, *flags = build.compiler
    places = ["-S", str(build.folder / root.name), "-B", str(folder)]
    run("cmake", *places, *options, CC=compiler, CFLAGS=" ".join(flags))
    run("cmake", "--build", folder)
    # The crate leaves out the version script that CMake needs for a shared library.
    return build.of_c("-Wl,--whole-archive", folder / "libz.a", "-Wl,--no-whole-archive")


def libdeflate(build: Build) -> Path:
    """It lacks zlib's interface, so our example of flatelab.h goes with it."""
    root = build.sources() / "libdeflate"
    files = [C_FOLDER / "examples/libdeflate.c", *sorted(root.glob("lib/**/*.c"))]
    return build.of_c(*(f"-I{it}" for it in (C_FOLDER, root, root / "common")), *files)


def zlib_rs(build: Build) -> Path:
    needs_feature = [int(part) for part in build.version.split(".")] >= [0, 5]
    features = json.dumps(["export-symbols"] if needs_feature else [])
    return build.of_rust(
        HERE / "exports/zlib_rs.rs",
        f'libz-rs-sys = {{ version = "={build.version}", features = {features} }}\n'
        # The code under test is in this crate, which libz-rs-sys does not pin.
        f'zlib-rs = {{ version = "={build.version}", default-features = false }}',
    )


def behind_flatelab_h(build: Build) -> Path:
    return build.of_rust(HERE / f"exports/{build.crate}.rs", f'{build.crate} = "={build.version}"')


BUILDERS: dict[str, Callable[[Build], Path]] = {
    "libz-sys": zlib,
    "libz-ng-sys": zlib_ng,
    "libz-rs-sys": zlib_rs,
    "libdeflate-sys": libdeflate,
    "fdeflate": behind_flatelab_h,
    "miniz_oxide": behind_flatelab_h,
}


if __name__ == "__main__":
    print(Build(Path(sys.argv[1]).resolve(), *sys.argv[2:]).library())

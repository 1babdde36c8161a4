# Builds the files of a release, and keeps them as one artifact. It publishes nothing.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-24.04, ubuntu-24.04-arm, macos-15-intel, macos-15]
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - run: rustup update stable && rustup default stable
      # On Linux this builds in a container with an old C library, so that the binary runs widely.
      - uses: PyO3/maturin-action@v1
        with:
          manylinux: "2_28"
          args: --release --strip --manifest-path harness/Cargo.toml --out dist
      # The container may leave target/ and dist/ to another user.
      - run: mkdir files && cp dist/*.whl files
      - run: |
          cargo build --locked --release -p flatelab-c --target-dir "$RUNNER_TEMP/target"
          .ci/make-archive files/*.whl files "$RUNNER_TEMP/target/release/libflatelab_fuzz.a"
      - name: Try the wheel
        run: |
          python3 -m venv "$RUNNER_TEMP/venv"
          "$RUNNER_TEMP/venv/bin/pip" install --no-index files/*.whl
          PATH=$RUNNER_TEMP/venv/bin:$PATH
          flatelab new c "$RUNNER_TEMP/kit"
          "$RUNNER_TEMP/kit/run"
      - uses: actions/upload-artifact@v7
        with:
          name: files-${{ matrix.runner }}
          path: files

  gather:
    needs: build
    runs-on: ubuntu-latest
    steps:
      - uses: actions/download-artifact@v7
        with:
          pattern: files-*
          merge-multiple: true
          path: release
      - run: sha256sum -- *.whl *.tar.gz > SHA256SUMS
        working-directory: release
      - uses: actions/upload-artifact@v7
        with:
          name: release
          path: release

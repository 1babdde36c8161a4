FROM gcr.io/oss-fuzz-base/base-builder-rust
# The image pins a nightly compiler, which can be older than the workspace needs.
RUN rustup toolchain install nightly --profile minimal --component rust-src
ENV RUSTUP_TOOLCHAIN=nightly
COPY . $SRC/flatelab
WORKDIR $SRC/flatelab
COPY .clusterfuzzlite/build.sh $SRC/

name: Test

on:
  push:
    branches: [main]
  pull_request:
  workflow_call:

permissions:
  contents: read

env:
  CARGO_INCREMENTAL: 0
  RUSTUP_TOOLCHAIN: 1.95.0

jobs:
  linux:
    strategy:
      fail-fast: false
      matrix:
        task: [lint, test --spark, roundtrip, windows]
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: dtolnay/rust-toolchain@1.95.0
        with:
          components: clippy, rustfmt
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: cargo xtask setup debian
      - run: cargo xtask ${{ matrix.task }}

  others:
    strategy:
      fail-fast: false
      matrix:
        system: [windows-latest, macos-latest]
        language: [rust, python]
    runs-on: ${{ matrix.system }}
    steps:
      - uses: actions/checkout@v4
      - uses: dtolnay/rust-toolchain@1.95.0
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: cargo xtask test ${{ matrix.language }}
        env:
          # Lets the tests that need Chromium or ffmpeg be skipped.
          CI: ""

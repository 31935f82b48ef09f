name: Test and release

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-24.04, macos-14, windows-2022]
    runs-on: ${{ matrix.system }}
    steps:
      # Tests compare files byte for byte.
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: cargo test --locked
      - run: pip install . --requirement crates/slotwise-python/tests/requirements.txt
      - run: pytest crates/slotwise-python/tests/test_{package,frames,formats}.py

  # The linters, both pages in their browsers, and the solver in 32 bits.
  everything:
    runs-on: ubuntu-24.04
    container: rust:1-bookworm
    steps:
      - run: apt-get update -qq && apt-get install -y -qq python3-venv
      - run: rustup component add clippy rustfmt
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: .ci/run
      - uses: actions/upload-artifact@v4
        with:
          name: page
          path: dist/slotwise.html

  build:
    if: startsWith(github.ref, 'refs/tags/')
    strategy:
      matrix:
        include:
          - { system: ubuntu-22.04, name: linux-x86_64, ending: "" }
          - { system: macos-14, name: macos-arm64, ending: "" }
          - { system: windows-2022, name: windows-x86_64, ending: .exe }
    runs-on: ${{ matrix.system }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: pipx run maturin build --release --out dist
      - run: cargo build --release --locked --bin slotwise
      - run: cp "target/release/slotwise${{ matrix.ending }}" "dist/slotwise-${{ matrix.name }}${{ matrix.ending }}"
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.name }}
          path: dist/

  release:
    if: startsWith(github.ref, 'refs/tags/')
    needs: [test, everything, build]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: dist
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" dist/* --repo "$GITHUB_REPOSITORY" --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}

# Publishes the site, and attaches the packages to the release of a tag. See "Releasing" in docs/installing.md.
name: release

on:
  push:
    tags: ["v[0-9]*"]
  workflow_dispatch:

permissions: {}

env:
  RUSTUP_TOOLCHAIN: 1.96.0

defaults:
  run:
    shell: bash

jobs:
  site:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    permissions:
      contents: read
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: actions/setup-node@v6
        with:
          node-version: 22
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --target wasm32-unknown-unknown
      - run: npm --prefix editors/playground run build
      - uses: actions/upload-pages-artifact@v5
        with:
          path: editors/playground/dist

  publish-site:
    needs: site
    runs-on: ubuntu-24.04
    timeout-minutes: 15
    permissions:
      id-token: write
      pages: write
    concurrency: pages
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5

  packages:
    strategy:
      fail-fast: false
      matrix:
        include:
          # A binary needs the glibc that it was built with. These have 2.28, the oldest that VS Code runs on.
          - { runner: ubuntu-24.04, container: quay.io/pypa/manylinux_2_28_x86_64 }
          - { runner: ubuntu-24.04-arm, container: quay.io/pypa/manylinux_2_28_aarch64 }
          - { runner: macos-15 }
          - { runner: macos-15-intel }
          - { runner: windows-2025 }
    runs-on: ${{ matrix.runner }}
    container: ${{ matrix.container }}
    timeout-minutes: 90
    permissions:
      contents: read
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: actions/setup-node@v6
        with:
          node-version: 22
      - if: ${{ !matrix.container }}
        uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - if: ${{ matrix.container }}
        name: Install rustup, and choose one of the container's Pythons
        run: |
          curl --proto '=https' --tlsv1.2 --fail --silent --show-error https://sh.rustup.rs | sh -s -- -y --default-toolchain none
          printf '%s\n' "$HOME/.cargo/bin" /opt/python/cp312-cp312/bin >>"$GITHUB_PATH"
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --no-self-update
      - if: ${{ github.ref_type == 'tag' }}
        name: Check that the tag names the version
        run: |
          crate=$(cargo pkgid --package datalogo)
          for version in "${crate##*[#@]}" "$(node --print 'require("./editors/vscode/package.json").version')"; do
            if [[ v$version != "$GITHUB_REF_NAME" ]]; then
              echo "::error::The tag is $GITHUB_REF_NAME, but Cargo.toml or the extension's package.json says $version."
              exit 1
            fi
          done
      - name: Build the archive and the extension
        run: |
          archive=$(scripts/release)
          mkdir dist
          cp "$archive" dist
          name=$(basename "${archive%.zip}" .tar.gz)
          cd editors/vscode
          npm run package -- --out "../../dist/$name.vsix"
      - run: scripts/wheel
      - name: Run the examples with the binary and with the wheel
        run: |
          target/release/datalogo test examples
          python -m pip install --no-index dist/*.whl
          python -m datalogo test examples
      - uses: actions/upload-artifact@v7
        with:
          name: packages-${{ matrix.runner }}
          path: dist
          if-no-files-found: error

  publish-packages:
    if: ${{ github.ref_type == 'tag' }}
    needs: packages
    runs-on: ubuntu-24.04
    timeout-minutes: 15
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v8
        with:
          pattern: packages-*
          merge-multiple: true
      - name: Attach the packages and their checksums
        env:
          GH_REPO: ${{ github.repository }}
          GH_TOKEN: ${{ github.token }}
        run: |
          sha256sum datalogo-* >SHA256SUMS
          # A tag that was made on GitHub's page for releases has its release already.
          if gh release view "$GITHUB_REF_NAME" >/dev/null 2>&1; then
            gh release upload "$GITHUB_REF_NAME" --clobber datalogo-* SHA256SUMS
          else
            gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes datalogo-* SHA256SUMS
          fi

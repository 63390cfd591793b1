# Checks each change. For a tag such as v1.2.3, it also builds the downloads and attaches them to a release.
name: Check and release

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

jobs:
  build:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    # .ci/run installs Debian's packages.
    container:
      image: node:24-bookworm
      options: --init --shm-size=1g
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - name: Compare the tag with the version
        if: github.ref_type == 'tag'
        run: |
          tag="v$(node -p 'require("./package.json").version')"
          [ "$GITHUB_REF_NAME" = "$tag" ] || { echo "The version in package.json needs the tag $tag."; exit 1; }
      - run: .ci/run
      - name: Build the downloads
        if: github.ref_type == 'tag'
        env:
          # An Ed25519 private key, as PEM. Without this secret, each release is signed with a new key.
          BUILDER_KEY: ${{ secrets.BUILDER_KEY }}
        run: |
          key="$RUNNER_TEMP/builder.key"
          [ -z "$BUILDER_KEY" ] || (umask 077 && printenv BUILDER_KEY >"$key")
          npm run release -- --key "$key" --node-site https://nodejs.org/dist
      - if: github.ref_type == 'tag'
        uses: actions/upload-artifact@v5
        with:
          name: release
          path: release/
          compression-level: 0

  # Only this job may write to the repository, and it runs none of the project's code.
  publish:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v6
        with:
          name: release
      - run: sha256sum --check SHA256SUMS
      - env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes ./*

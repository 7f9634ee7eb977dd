name: build

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, macos-15, windows-2025]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      # Temurin's runtime needs no recent glibc.
      - uses: actions/setup-java@v5
        with:
          distribution: temurin
          java-version: 17
          cache: maven
      - uses: actions/setup-node@v5
        with:
          node-version: 20

      # The end-to-end tests need Linux's network namespaces.
      - name: Test and package
        if: runner.os == 'Linux'
        run: |
          sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0
          sudo apt-get update -qq
          sudo apt-get install -y -qq --no-install-recommends tmux zsh fish shellcheck iproute2 man-db bash-completion wine wine64 unzip
          .ci/run
      - name: Test and package
        if: runner.os != 'Linux'
        run: mvn -B -ntp package
      - name: Test the launcher
        if: runner.os == 'Windows'
        run: node src/test/windows/checks.js

      - name: Run the demo from each npm package
        run: |
          npm install -g "@openai/codex@$(sed -n 's|.*<codex.version>\(.*\)</codex.version>.*|\1|p' pom.xml)"
          for package in ./target/npm/*.tgz; do
            npm install -g --offline --ignore-scripts "$package"
            codex-bridge doctor demo
          done

      - uses: actions/upload-artifact@v4
        with:
          name: packages-${{ matrix.os }}
          path: |
            target/npm/*.tgz
            target/*.tar.gz*
            target/*.deb
          if-no-files-found: error

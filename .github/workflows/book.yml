name: Test and publish

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: book-${{ github.ref }}
  cancel-in-progress: ${{ github.event_name == 'pull_request' }}

jobs:
  build:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    permissions:
      contents: read
      pages: read
    env:
      CHROMIUM: google-chrome
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: requirements*.txt
      - name: Fetch the official release of Pyodide
        # The build checks each file that it uses against the SHA-256 in pyodide.json.
        shell: bash
        run: |
          version=$(jq -r .info.version tools/extension/pyodide.json)
          release="https://github.com/pyodide/pyodide/releases/download/$version/pyodide-$version.tar.bz2"
          curl --fail --silent --show-error --location --retry 3 --output "$RUNNER_TEMP/pyodide.tar.bz2" "$release"
          tar -xjf "$RUNNER_TEMP/pyodide.tar.bz2" -C "$RUNNER_TEMP"
          echo "PYODIDE=$RUNNER_TEMP/pyodide" >> "$GITHUB_ENV"
      - name: Lint, build and test
        # The tests need the problem sets. A fork that keeps them private is only built.
        if: hashFiles('course/masters/*') != ''
        run: bash .ci/run
      - name: Find the address of the site
        id: pages
        if: github.event_name != 'pull_request' && github.ref == 'refs/heads/main'
        uses: actions/configure-pages@v6
      - name: Build the edition to publish
        if: steps.pages.outcome == 'success'
        run: make book CHAPTERS="$CHAPTERS" SOLUTIONS="$SOLUTIONS"
        env:
          BOOK_URL: ${{ steps.pages.outputs.base_url }}
          CHAPTERS: ${{ vars.CHAPTERS }}
          SOLUTIONS: ${{ vars.SOLUTIONS }}
      - if: steps.pages.outcome == 'success'
        uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html

  publish:
    needs: build
    if: github.event_name != 'pull_request' && github.ref == 'refs/heads/main'
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5

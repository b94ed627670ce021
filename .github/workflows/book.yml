name: Test and publish

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

# One run at a time for a branch, so that an older commit is never published after a newer.
concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: ${{ github.event_name == 'pull_request' }}

jobs:
  # Together these are `make test`.
  test:
    name: ${{ matrix.part }} on ${{ matrix.python }}
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        include:
          - { part: quick, task: quick, python: "3.11" }
          - { part: quick, task: quick, python: "3.13" }
          - { part: book, task: test ONLY=book, python: "3.11" }
          - { part: book, task: test ONLY=book, python: "3.13" }
          - { part: browser, task: test ONLY=browser, python: "3.12" }
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: ${{ matrix.python }}
      - uses: actions/cache@v5
        with:
          path: ~/.cache/uv
          key: uv-${{ matrix.python }}-${{ hashFiles('requirements.txt') }}
      - if: matrix.part == 'browser'
        run: command -v chromium || command -v google-chrome # or else its tests would skip
      - run: make ${{ matrix.task }}
      - if: failure() && matrix.part == 'book'
        uses: actions/upload-artifact@v7
        with:
          name: moved-figures-${{ matrix.python }}
          path: _build/check/figures.html
          if-no-files-found: ignore
      - if: matrix.part == 'browser'
        uses: actions/upload-pages-artifact@v5
        with:
          path: _build/check/html

  elsewhere:
    strategy:
      fail-fast: false
      matrix:
        system: [macos-latest, windows-latest]
    runs-on: ${{ matrix.system }}
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.12"
      - run: python tasks.py book
      - run: python tasks.py quick

  # Colab and Binder open this branch: main, with the repository's address in each notebook.
  launch:
    if: github.event_name == 'push'
    needs: test
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v7
        with:
          fetch-depth: 0
      - run: |
          python3 src/decisionbook/site/launch.py
          git -c user.name="github-actions[bot]" \
            -c user.email="41898282+github-actions[bot]@users.noreply.github.com" \
            commit --all --message "Name the repository in each notebook"
          git push --force origin HEAD:refs/heads/launch

  publish:
    if: github.event_name == 'push'
    needs: test
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.pages.outputs.page_url }}
    steps:
      - id: pages
        uses: actions/deploy-pages@v5

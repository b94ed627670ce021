name: Audit

on:
  schedule:
    - cron: "17 3 * * 1"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  audit:
    runs-on: ubuntu-24.04  # later ones are reported to lack qemu-user-static
    timeout-minutes: 360
    strategy:
      fail-fast: false
      matrix:
        # Together they come too near GitHub's limit for one job.
        part: [studies, tests]
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          # The last is the default, and the first stands in for Colab's.
          python-version: |
            3.13
            3.12
      - run: sudo apt-get update && sudo apt-get install -y qemu-user-static debian-archive-keyring
      - run: sudo apt-get install -y slurmctld slurmd slurm-client munge
      - run: make audit ONLY=${{ matrix.part }}

  # `pip install .` gives a reader these, and not the pinned ones.
  newest:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.13"
      - run: python tasks.py lock --upgrade
      - run: bash .ci/run

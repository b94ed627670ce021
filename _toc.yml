format: jb-book
root: book/introduction
parts:
  - caption: Replications
    chapters:
      - file: book/wong-wang
      - file: book/explorer
      - file: book/wang
      - file: book/sharma
      - file: book/context
      - file: book/cisek
      - file: book/reaching
      - file: book/saxe
      - file: book/rewards
      - file: book/figures
      - file: docs/glossary
  - caption: Beyond the papers
    chapters:
      - file: book/experiments
      - file: book/your-data
      - file: book/side-by-side
      - file: book/new-data
  - caption: The evidence
    chapters:
      - file: book/claims
      - file: book/wong-wang-verdicts
      - file: book/wang-verdicts
      - file: book/sharma-verdicts
      - file: book/cisek-verdicts
      - file: book/saxe-verdicts
      - file: book/your-data-verdicts
      - file: book/verdicts
      - file: book/departures
      - file: book/references
  - caption: Manual
    chapters:
      - file: docs/command-line
      - file: docs/python
      - file: docs/trial-tables
      - file: docs/fitting
      - file: docs/teaching
      - file: docs/cluster
      - file: docs/checks
      - file: docs/studies
      - file: docs/adding-a-paper
      - file: docs/performance
      - file: docs/api

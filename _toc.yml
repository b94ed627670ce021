format: jb-book
root: book/introduction
parts:
  - caption: Replications
    chapters:
      - file: book/wong-wang
      - file: book/wang
      - file: book/sharma
      - file: book/cisek
      - file: book/saxe
  - caption: Beyond the papers
    chapters:
      - file: book/your-data
  - caption: Manual
    chapters:
      - file: docs/command-line
      - file: docs/python
      - file: docs/trial-tables
      - file: docs/fitting
      - file: docs/checks
      - file: docs/adding-a-paper
      - file: docs/performance
      - file: book/references

- id: symlife
  name: symlife
  description: Check the actuarial mathematics in LaTeX, Markdown and notebooks.
  entry: symlife check --lenient
  language: python
  files: \.(tex|md|qmd|[Rr]md|ipynb)$
  require_serial: true

"""From a syntax tree to LaTeX, MathML or terminal text."""

"""From LaTeX, Markdown and notebooks to pieces of text that know their places."""

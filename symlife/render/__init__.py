"""Pages as terminal text, LaTeX, Markdown and HTML. It computes nothing."""

"""Plain text made safe for each format, so that it is shown and never obeyed."""

from __future__ import annotations

import itertools
import re
import unicodedata

from symlife.errors import printable
from symlife.patterns import regex

_TEXT_COMMANDS = {
    "ß": "ss", "æ": "ae", "Æ": "AE", "œ": "oe", "Œ": "OE", "ø": "o", "Ø": "O", "ł": "l", "Ł": "L",
    "ı": "i", "£": "pounds", "€": "texteuro", "§": "S", "…": "dots", "©": "copyright", "°": "textdegree",
    "¿": "textquestiondown", "¡": "textexclamdown",
}  # fmt: skip
_MATHS_COMMANDS = {
    "α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta", "ε": "varepsilon", "ζ": "zeta", "η": "eta",
    "θ": "theta", "ι": "iota", "κ": "kappa", "λ": "lambda", "μ": "mu", "ν": "nu", "ξ": "xi", "π": "pi",
    "ρ": "rho", "σ": "sigma", "τ": "tau", "υ": "upsilon", "φ": "phi", "χ": "chi", "ψ": "psi",
    "ω": "omega", "Γ": "Gamma", "Δ": "Delta", "Θ": "Theta", "Λ": "Lambda", "Ξ": "Xi", "Π": "Pi",
    "Σ": "Sigma", "Φ": "Phi", "Ψ": "Psi", "Ω": "Omega", "µ": "mu", "ℓ": "ell", "≤": "le", "≥": "ge",
    "≠": "ne", "≈": "approx", "×": "times", "·": "cdot", "±": "pm", "∞": "infty", "→": "to",
    "←": "leftarrow", "⇒": "Rightarrow", "⇐": "Leftarrow", "⇔": "Leftrightarrow", "∫": "int", "∑": "sum",
    "∏": "prod", "∈": "in", "∂": "partial", "√": "surd", "÷": "div", "•": "bullet",
    "∎": "square", "∧": "wedge", "∨": "vee",
}  # fmt: skip

_LATEX_TEXT = {
    **{c: "\\" + c for c in "#$%&_{}"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",  # after \item or \\ it would open an argument
    "*": "{*}",
    '"': "''",
    "`": "{`}",
    **dict(zip("–—‘’“”‐‑", ["--", "---", "`", "'", "``", "''", "-", "-"], strict=True)),
    **{c: rf"\{name}{{}}" for c, name in _TEXT_COMMANDS.items()},
}
_LATEX_MATHS = {"−": "-", "′": "{}'", "⁄": "/", **{c: "\\" + name for c, name in _MATHS_COMMANDS.items()}}

_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327",
                    "`'^~=u.\"rHvdc", strict=True))  # fmt: skip
_SCRIPTS = {"<sub>": "textsubscript", "<super>": "textsuperscript"}

# MathJax and KaTeX agree on no escape inside \text, so these step out into mathematics.
_TEXT_IN_MATHS = {
    **{c: "\\" + c for c in "#%&_{}"},
    "$": "＄",
    "\\": r"\backslash ",
    "^": r"\hat{}",
    "~": r"\sim ",
    "<": r"\lt ",
    ">": r"\gt ",
    "`": "{}'",
}

_MARKDOWN = regex(r"[\\`*\[\]$|#~{]|(?<![^\W_])_|_(?![^\W_])|^[-+=:]|(?<=^\d)[.)]|(?<=^\d\d)[.)]")


def latex_text(text: str) -> str:
    """For pdflatex and its default fonts. A character that they lack is shown as its code point."""
    pieces: list[str] = []
    for character in printable(text):
        if character in _ACCENTS and pieces:
            pieces[-1] = _accented(pieces[-1], character)
        else:
            pieces.append(_latex_character(character))
    return "".join(pieces)


def _accented(letter: str, accent: str) -> str:
    return f"\\{_ACCENTS[accent]}{{{letter}}}"


def _latex_character(character: str) -> str:
    if character in _LATEX_TEXT:
        return _LATEX_TEXT[character]
    if character in _LATEX_MATHS:
        return rf"\ensuremath{{{_LATEX_MATHS[character]}}}"
    if character.isascii():
        return character
    parts = unicodedata.normalize("NFKD", character)
    if parts == character or any(unicodedata.combining(c) and c not in _ACCENTS for c in parts):
        return f"{{[}}U+{ord(character):04X}]"
    script = _SCRIPTS.get(unicodedata.decomposition(character).partition(" ")[0])
    return f"\\{script}{{{latex_text(parts)}}}" if script else latex_text(parts)


def markdown_text(text: str) -> str:
    escaped = _MARKDOWN.sub(lambda match: "\\" + match[0], printable(text))
    return escaped.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def text_in_maths(pieces: list[tuple[bool, str]]) -> str:
    """The inside of a `\\text` for Markdown, from pieces that are each (is a formula, its text)."""
    split: list[tuple[bool, str]] = []
    for is_formula, piece in pieces:
        if is_formula:
            split.append((True, piece))
        else:
            split += [(c in _TEXT_IN_MATHS, _TEXT_IN_MATHS.get(c, c)) for c in printable(piece)]
    # Formulas that touch are merged, since $$ would end the display.
    runs = itertools.groupby(split, key=lambda piece: piece[0])
    return "".join(("${}$" if maths else "{}").format("".join(p for _, p in run)) for maths, run in runs)


def comment_text(text: str) -> str:
    """One line that ends neither a LaTeX comment nor an HTML one."""
    return re.sub(r"--(?=!?>)", "-- ", printable(text))

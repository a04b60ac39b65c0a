"""A whole LaTeX document around a page: ours, or the user's own."""

from __future__ import annotations

import re

from symlife.errors import SymlifeError
from symlife.patterns import regex

_TEMPLATE = r"""\documentclass[11pt,a4paper,fleqn]{article}
\usepackage[margin=25mm]{geometry}
\setlength{\parskip}{0.6em}
\setlength{\mathindent}{1em}
\raggedright
<<packages>>
\begin{document}
<<body>>
\end{document}
"""
_PACKAGES = r"""\usepackage{amsmath,amssymb,longtable}
\allowdisplaybreaks
\setlength{\jot}{5pt}"""
_SMOOTH_CURVES = r"\IfFileExists{pict2e.sty}{\usepackage{pict2e}}{}"
_SLOT = regex(r"<<(\w+)>>")
_BEGIN = regex(r"^(?=[ \t]*\\begin\{document\})", re.MULTILINE)


def has_title(template: str | None) -> bool:
    """Whether the template sets the title itself."""
    return "<<title>>" in (template or "")


def document(body: str, title: str, preamble: str, template: str | None, actuarialsymbol: bool) -> str:
    """The title and the body are LaTeX already. They are put in at once, so no text of theirs is a slot."""
    template = _TEMPLATE if template is None else _checked(template)
    packages = [_PACKAGES, *[_SMOOTH_CURVES] * (r"\qbezier" in body)]
    packages += [r"\usepackage{tikz}"] * (r"\begin{tikzpicture}" in body)
    packages += [r"\usepackage{actuarialsymbol}"] * actuarialsymbol + [preamble.strip()]
    slots = {"body": body.rstrip("\n"), "title": title, "packages": "\n".join(filter(None, packages))}
    return _SLOT.sub(lambda slot: slots[slot[1]], template)


def _checked(template: str) -> str:
    """Return it with a place for the packages."""
    for slot in _SLOT.finditer(template):
        if slot[1] not in ("body", "title", "packages"):
            line = template.count("\n", 0, slot.start()) + 1
            raise SymlifeError(
                f"line {line} of the template: {slot[0]} is no placeholder",
                hint="there are <<body>>, <<title>> and <<packages>>",
            )
    if template.count("<<body>>") != 1 or not _BEGIN.search(template):
        raise SymlifeError(r"a template is a whole document, with <<body>> once after its \begin{document}")
    return template if "<<packages>>" in template else _BEGIN.sub("<<packages>>\n", template, count=1)

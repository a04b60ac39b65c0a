"""Takes from a formula what only arranges, colours, numbers or spaces it."""

from __future__ import annotations

import re
from functools import partial

from symlife.documents.sources.labels import WRITTEN_NUMBER
from symlife.documents.sources.relations import GAP, SIGN, sign_spans
from symlife.documents.sources.text import Text, argument, closing, join
from symlife.patterns import regex

ARROW = (
    r"\\(?:implies|iff|therefore|Rightarrow|Longrightarrow|Leftrightarrow|Longleftrightarrow|leftrightarrow"
    r"|longrightarrow|rightarrow|to)(?![A-Za-z])|[⇒⇔⟹∴→]|=>|->"
)
WIDE_SPACE = "\u2003"  # it parts two equations, and is no more than a space within one

_UNSEEN = regex(
    r"\\(?:label|[hv]?phantom|vspace\*?|ref|eqref|addtocounter\{\w*\}|setlength\{[^{}]*\}"
    r"|colorlet\{\w*\})"
    r"\s*\{(?:[^{}]|\{[^{}]*\})*\}|\\tag\s*\d|\\rule(?:\[[^\]]*\])?\{0\w*\}\{[^{}]*\}|\(?\\?#eq:[\w-]*\)?"
    r"|\\(?:nonumber|notag|displaystyle|textstyle|limits|nolimits|hline|qedhere|allowbreak|displaybreak"
    r"|xspace|pause|MoveEqLeft(?:\[\d\])?)(?![A-Za-z])|\\(?:uncover|visible|onslide|alert)(?:<[^<>]*>|(?![A-Za-z]))"
    r"|(?<![\d\\])%[^\n]*|\A\s*\{\d\}(?=\s*[\n&\\])"
    r"|\\(?:[bx]?cancel|cancelto\s*\{[^{}]*\})(?=\s*\{(?:[^{}=]|\{[^{}]*\})*\}(?!\s*[_^]))"
)
_TAG = regex(r"\\tag\*?\s*(?=\{)")
_SPACE = regex(
    r"\\(?:hspace\*?|mspace|hskip|kern|mkern)\s*(\{)?\s*(?P<size>-?\d*\.?\d+)\s*(?P<unit>[a-z]{2})\s*(?(1)\})"
    r"|\\hspace\*?\s*\{[^{}]*\}|\\hfill?(?![A-Za-z])|(?<=quad)\s*(?:\\&|\||\\mid|\\land|\\wedge)\s*(?=\\q?quad)"
)
_POINTS = {"mu": 0.6, "mm": 2.8, "cm": 28, "in": 72, "em": 10, "ex": 4.3, "pc": 12}
_LEAST_WIDE = 5  # points
# After a finished result, a narrower space or a new line is enough to start another equation.
_AFTER_RESULT = regex(
    r"(?P<result>=\s*-?[\d.,]*\d(?:\\%)?)"
    r"(?:[ \t]*\n\s*|(?:\s*(?:\\[ ;:]|~|\\(?:en)?space\b)){2,}+\s*|(?:\s*\\,){3,}+\s*)"
    r"(?=(?:\\(?:bar|ddot|mathring)\s*)?(?:\{?\\?[A-Za-z]+\}?)(?:[_^](?:\w|\{[^{}]*\}))*\s*=)"
)
_ROWS = (
    r"aligned(?:at)?|(?:align|alignat|gather|eqnarray|equation)\*?|split|gathered|multlined"
    r"|array|matrix|[dr]?cases"
)
_WRAPPER = regex(rf"\\begin\s*\{{({_ROWS})\}}(?:\[[tbc]\])?(?:\{{[^{{}}]*\}})?")
_NEXT_BLOCK = regex(r"(?<=\\end\{aligned\})\s*&+(?=\s*\\begin)")  # blocks side by side share no rows
_BRACE_BEFORE = regex(r"\\left\s*(?:\\\{|\\lbrace|[(\[|]|(?P<none>\.))\s*$")
_BRACE_AFTER = regex(r"\s*\\right\s*(?:\.|\\\}|\\rbrace)")
_STANDS_ALONE = regex(rf"(?:\A|{ARROW}|\\\\|\\q?quad|\\text\w*\{{[^{{}}]*\}})(?:{GAP}|&)*\Z")
_DECORATION = regex(
    r"\\(?:A?boxed|underline|ensuremath|lefteqn|math(?:bf|rm|it|rel|[clr]lap|clap)|boldsymbol|bm|pmb|fbox|hl|smash"
    r"|tcboxmath|tcbhighmath|shove(?:left|right)|displaylines|eqalign|[Ll]arge|LARGE|[Hh]uge|small|bbox(?:\[[^\]]*\])?"
    r"|(?P<brace>(?:under|over)brace)"
    r"|(?:textcolor|color|colorbox|class|cssId|htmlClass|style|fcolorbox\s*\{[^{}]*\})\s*\{[^{}]*\})\s*(?=\{)"
    r"|(?:\A|(?<=[&=])|(?<=\\\\)|(?<=quad))\s*(?=\{)|(?<![\w}\]^_)])(?=\{\s*(?:\\color|=))"
)
_COLOUR = regex(r"\s*\\color\s*\{[^{}]*\}")
_TEXT_FONT = regex(r"\\(?:text(?:sf|tt|up|sl|sc|normal)|hbox|emph)(?=\s*\{)")
_WORDS_IN_A_FONT = regex(
    r"(?:\\(?:rm|mathrm|mathit|operatorname)\s*\{|\{\s*\\rm\s)"
    r"\s*([A-Za-z]{2,}\.?(?:(?:\s*\\[ ,;]\s*|~|\s+)[A-Za-z]{2,}\.?)+)\s*\}"
)
_TIGHTENED = regex(r"(?<=\d,)\\!\s*(?=\d{3})")
_REPEATED_SIGN = regex(r"(?<=&)=(?=&\s*=)")
_NOTED_SIGN = regex(r"=[_^]\{((?:\\text\w*\{)?[A-Z]{3}\}?)\}|\\xlongequal\s*\{((?:[^{}]|\{[^{}]*\})*)\}")
_STACKED = regex(rf"(?=\\(?:stackrel|overset|underset))(?:{SIGN})")
_RAISED = regex(r"\\raisebox\s*\{\s*(-?)[^{}]*\}\s*\{\$\\script(?:script)?style\s*([^$]*)\$\}(?:\s|\\!)*")
_RAISED_BAR = regex(
    r"\\raisebox\s*\{[^{}]*\}\s*\{(?:\\[a-z]+(?:size|style)|\\tiny|[\s$])*(?:\||\\vert|\\rceil)[\s$]*\}"
)
_NO_AGE = regex(r"(?<=\{)\s*:(?=\\angl)")  # left by a macro whose age is optional
_BOXED_LETTER = regex(r"\\mbox\s*\{(?:\\(?:large|Large|it)\s*)+\$?((?:[^${}]|\{[^${}]*\})*)\$?\}")
_DRAWN_ANGLE = regex(r"\\rule\{0?\.[1-9]\d*\s*(?:mm|pt)\}\{[^{}]*\}")


def undressed(formula: Text) -> Text:
    tags = ((tag.start(), closing(formula.string, tag.end()) or 0) for tag in _TAG.finditer(formula.string))
    text = formula.blanked(span for span in tags if span[1]).sub(_UNSEEN, " ").sub(_NEXT_BLOCK, r" \\ ")
    text = text.sub(_TEXT_FONT, r"\text")
    text = text.sub(_WORDS_IN_A_FONT, partial(_as_text, text))
    if "(" in text.string:
        text = text.sub(WRITTEN_NUMBER, " ")
    if ",\\!" in text.string:
        text = text.sub(_TIGHTENED, "")
    text = _undecorated(unwrapped(_spaced(_without_layout(text)))).sub(_REPEATED_SIGN, " ")
    return text.sub(
        _NOTED_SIGN, lambda sign: text.inserted(rf"\stackrel{{{sign[1] or sign[2]}}}=", sign.start())
    )


def _as_text(formula: Text, words: re.Match[str]) -> Text:
    return formula.inserted(rf"\text{{{' '.join(re.findall('[A-Za-z]+', words[1]))}}}", words.start())


def _spaced(formula: Text) -> Text:
    def space(match: re.Match[str]) -> Text:
        is_wide = not match["size"] or float(match["size"]) * _POINTS.get(match["unit"], 1) >= _LEAST_WIDE
        return formula.inserted(WIDE_SPACE if is_wide else " ", match.start())

    text = formula.sub(_SPACE, space)
    return text.sub(
        _AFTER_RESULT,
        lambda match: join([text.group(match, "result"), text.inserted(WIDE_SPACE, match.end())]),
    )


def _without_layout(text: Text) -> Text:
    """Symbols that were drawn by hand with boxes and rules, as the scripts that they imitate."""
    if "\\raisebox" in text.string:

        def script(match: re.Match[str]) -> Text:
            if not match[1] and match[2].strip() != "2":
                return text.group(match)  # a raised 1 means different things a few points apart
            opening = text.inserted("{}_{" if match[1] else "{}^{", match.start())
            return join([opening, text.group(match, 2), text.inserted("}", match.start())])

        text = text.sub(_RAISED, script).sub(_RAISED_BAR, "|")
    if ":\\angl" in text.string:
        text = text.sub(_NO_AGE, "")
    unboxed = text.sub(_BOXED_LETTER, lambda match: text.group(match, 1))
    return unboxed.sub(_DRAWN_ANGLE, "|")


def unwrapped(text: Text) -> Text:
    """Without the environments that only arrange rows. Cases stay, unless they are a system of equations."""
    spans, string = [], text.string
    for match in _WRAPPER.finditer(string):
        if (end := string.find(ending := f"\\end{{{match[1]}}}", match.end())) < 0:
            continue
        brace = _BRACE_BEFORE.search(string, max(0, match.start() - 20), match.start())
        start, last = match.start(), end + len(ending)
        if (brace and not brace["none"]) or match[1].endswith(("cases", "matrix")):
            before = string[: brace.start() if brace else start][-80:]
            if not (_STANDS_ALONE.search(before) and "=" in string[match.end() : end].partition("\\\\")[0]):
                continue
        if brace and (after := _BRACE_AFTER.match(string, last)):
            start, last = brace.start(), after.end()
        has_columns = match[1].startswith(("array", "alignat", "alignedat"))
        spans += [(start, match.end() if has_columns else match.end(1) + 1), (end, last)]
    return text.blanked(spans)


def _undecorated(text: Text) -> Text:
    """Without the boxes, braces and colours that hold a sign, and would hide it."""
    spans, string = [], text.string
    stacked = {index for sign in _STACKED.finditer(string) for index in range(sign.start(), sign.end())}
    for match in _DECORATION.finditer(string):
        end = closing(string, match.end())
        if end and match.end() not in stacked and sign_spans(string[match.end() + 1 : end - 1]):
            colour = _COLOUR.match(string, match.end() + 1)
            last = (
                argument(text, end + 1)[1] if match["brace"] and string[end : end + 1] in ("_", "^") else end
            )
            spans += [(match.start(), colour.end() if colour else match.end() + 1), (end - 1, last)]
            if "box" in match[0]:
                spans += [(i, i + 1) for i in range(match.end(), end) if string[i] == "$"]
    return text.blanked(spans)

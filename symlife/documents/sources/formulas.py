"""Cuts a formula into clauses: its rows are joined into chains, and its equations and remarks set apart."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from symlife.documents.sources.text import Text, argument, closing, join, outermost

_SIGN = (
    r"[=<>≤≥≈≠≡]|:=|\\(?:leq?|geq?|leqslant|geqslant|lt|gt|neq?|approx|approxeq|simeq|cong|equiv|doteq"
    r"|coloneqq"
    r"|triangleq|sim|in)(?![A-Za-z])|\\(?:stackrel|overset|underset)\s*\{(?:[^{}]"
    r"|\{[^{}]*\})*\}\s*\{?\s*(?:=|\\approx)"
)
_GAP = r"(?:\s|~|\\[,;:!\s]|\\q?quad(?![A-Za-z])|(?<![}\]])\{\s*\}(?!\s*[_^]))"
_OPERATOR = r"[-+*/−×]|\\(?:times|cdot|div)(?![A-Za-z])"
RELATION = re.compile(_SIGN)
_STARTS_WITH_RELATION = re.compile(rf"{_GAP}*+(?:{_SIGN})")
_STARTS_WITH_OPERATOR = re.compile(rf"{_GAP}*+(?:\\left\s*\.\s*)?(?:{_OPERATOR})")
_ENDS_OPEN = re.compile(rf"(?:(?:{_SIGN})\}}?|(?<!\^)(?:{_OPERATOR})){_GAP}*+$")
_LEADING = re.compile(
    rf"(?:{_GAP}|[,;•]|\\bullet|\(?(?:\d{{1,2}}|[a-h]|[ivx]{{1,4}})(?:\.\)|\.(?=\s|\\)|\)(?=\s*\\q?quad)))*+"
)
_TRAILING = re.compile(
    rf"(?:{_GAP}|(?<!\\right)(?<!\.\.)(?<!\\)[.,;:](?!\.)|\\(?:square|blacksquare|Box|qed|checkmark)|\\$)++$"
)

_ROWS = (
    r"aligned|alignedat|align\*?|alignat\*?|split|gathered|gather\*?|eqnarray\*?|equation\*?|multlined|array"
)
_WRAPPER = re.compile(rf"\\begin\s*\{{({_ROWS})\}}(?:\[[tbc]\])?(?:\{{[^{{}}]*\}})?")
_BEFORE_ARRAY = re.compile(r"(?:\\left\s*(?:\\\{|\\lbrace|[(\[|]))\s*$")
_UNSEEN = re.compile(
    r"\\(?:label|tag\*?|[hv]?phantom|[hv]space\*?|ref|eqref|addtocounter\{\w*\}|setlength\{[^{}]*\}"
    r"|colorlet\{\w*\})"
    r"\s*\{(?:[^{}]|\{[^{}]*\})*\}|\\rule(?:\[[^\]]*\])?\{0\w*\}\{[^{}]*\}|\(?\\?#eq:[\w-]*\)?"
    r"|\\(?:nonumber|notag|displaystyle|textstyle|limits|nolimits|hline|qedhere|hfill|allowbreak"
    r"|xspace)(?![A-Za-z])"
    r"|(?<![\d\\])%[^\n]*|\A\s*\{\d\}(?=\s*\n)"
)
_DECORATION = re.compile(
    r"\\(?:A?boxed|underline|ensuremath|lefteqn|mathbf|boldsymbol|bm|fbox|(?:textcolor"
    r"|colorbox)\s*\{[^{}]*\})\s*(?=\{)"
    r"|(?<![\w}\]^_)])(?=\{\s*\\color)"
)
_COLOUR = re.compile(r"\s*\\color\s*\{[^{}]*\}")
_ROW_END = re.compile(r"\\\\\*?(?:\[[-\d. ]+[a-z]{2}\])?|\\(?:newline|cr)(?![A-Za-z])")
_CELL_END = re.compile(r"(?<!\\)&")
_ARROW = (
    r"\\(?:implies|iff|therefore|Rightarrow|Longrightarrow|Leftrightarrow|Longleftrightarrow|leftrightarrow"
    r"|longrightarrow|rightarrow|to)(?![A-Za-z])|[⇒⇔⟹∴→]|=>|->"
)
_SEPARATOR = re.compile(
    rf"(?P<arrow>{_ARROW})|(?P<words>\\(?:text|textrm|textit|textbf|mbox|intertext|shortintertext)\s*(?=\{{))"
    r"|(?P<reason>\\(?:because|forall)(?![A-Za-z]))|\\q?quad(?![A-Za-z])|\\\\|(?<!\\)(?:;|,(?!\d))"
    r"|(?:\\[ ;]\s*|~){3,}"
)
_LINKING_WORDS = re.compile(
    r"\W*(and|or|so|for|if|when|where|with|since|then|thus|hence|therefore|by|from|as|under|using|i\.?e"
    r"|because|assuming"
    r"|which|given|but|else|otherwise|whence|et|ou|où|si|pour|donc|avec|car|y|para|donde|und|für|dengan"
    r"|untuk)\b",
    re.IGNORECASE,
)
_BRACKETED_REMARK = re.compile(rf"{_GAP}*+(?:\\left)?[(\[]{_GAP}*+\\(?:text|mbox|because)")
_REMARK_ROW = re.compile(
    r"\s*(?:(?:&|\\q?quad|\s)*(?:&|\\q?quad)\s*\(?\\(?:text|mbox)|\\(?:short)?intertext)"
)
_REPEATED_SIGN = re.compile(r"(?<=&=&)\s*=")
_LETTER = re.compile(rf"{_GAP}*+[a-z]\s*")
_MORE_LETTERS = re.compile(rf"(?:{_GAP}*+[a-z]\s*,){{0,5}}{_GAP}*+[a-z]\s*(?:{_SIGN})")
_NOTED_SIGN = re.compile(r"=[_^]\{((?:\\text\w*\{)?[A-Z]{3}\}?)\}")
_REASON = re.compile(r"\s*\\(?:text|mbox)\s*\{[^{}]*\}[\s.,]*")
_EQUALS = re.compile("=")
_RAISED = re.compile(
    r"\\raisebox\s*\{\s*(-?)[^{}]*\}\s*\{\$\\script(?:script)?style\s*([^$]*)\$\}(?:\s|\\!)*"
)
_BOXED_LETTER = re.compile(r"\\mbox\s*\{(?:\\(?:large|Large|it)\s*)+\$?((?:[^${}]|\{[^${}]*\})*)\$?\}")
_DRAWN_ANGLE = re.compile(r"\\rule\{0?\.[1-9]\d*\s*(?:mm|pt)\}\{[^{}]*\}")


@dataclass(frozen=True)
class Clause:
    """One chain, range or lone expression."""

    text: Text
    arrow: str = ""  # the one that leads to it
    words: str = ""  # those written beside it, inside the formula


def has_relation(text: Text) -> bool:
    return next(outermost(RELATION, text.string, brackets=True), None) is not None


def continues(text: Text) -> bool:
    """Whether the text starts with a relation sign, and so carries on an earlier chain."""
    return bool(_STARTS_WITH_RELATION.match(_unwrapped(text).string.replace("&", " ")))


def is_open(text: Text) -> bool:
    """Whether the text ends on a sign or an operator."""
    return bool(_ENDS_OPEN.search(text.string[-80:]))


def clauses(formula: Text) -> list[Clause]:
    text = _undecorated(_unwrapped(_without_layout(formula.sub(_UNSEEN, " ")))).sub(_REPEATED_SIGN, " ")
    text = text.sub(
        _NOTED_SIGN,
        lambda sign: join(
            [text.inserted(rf"\stackrel{{{sign[1]}}}", sign.start()), text[sign.start() : sign.start() + 1]]
        ),
    )
    return [clause for line in _lines(text) for clause in _split(line)]


def _without_layout(text: Text) -> Text:
    """Symbols that were drawn by hand with boxes and rules, as the scripts that they imitate."""
    if "\\raisebox" in text.string:

        def script(match: re.Match[str]) -> Text:
            if not match[1] and match[2].strip() != "2":
                return text.group(match)  # a raised 1 means different things a few points apart
            opening = text.inserted("{}_{" if match[1] else "{}^{", match.start())
            return join([opening, text.group(match, 2), text.inserted("}", match.start())])

        text = text.sub(_RAISED, script)
    unboxed = text.sub(_BOXED_LETTER, lambda match: text.group(match, 1))
    return unboxed.sub(_DRAWN_ANGLE, "|")


def _unwrapped(text: Text) -> Text:
    """Without the environments that only arrange rows. An array behind a brace lists cases, and stays."""
    spans = []
    for match in _WRAPPER.finditer(text.string):
        before = text.string[max(0, match.start() - 20) : match.start()]
        end = text.string.find(ending := f"\\end{{{match[1]}}}", match.end())
        if end >= 0 and not _BEFORE_ARRAY.search(before):
            has_columns = match[1].startswith(("array", "alignat", "alignedat"))
            spans += [
                (match.start(), match.end() if has_columns else match.end(1) + 1),
                (end, end + len(ending)),
            ]
    return text.blanked(spans)


def _undecorated(text: Text) -> Text:
    """Without the boxes and colours that hold a whole equation, and would hide its sign."""
    spans = []
    for match in _DECORATION.finditer(text.string):
        end = closing(text.string, match.end())
        if end and has_relation(text[match.end() + 1 : end - 1]):
            colour = _COLOUR.match(text.string, match.end() + 1)
            spans += [(match.start(), colour.end() if colour else match.end() + 1), (end - 1, end)]
            if match[0].startswith("\\fbox"):
                spans += [(i, i + 1) for i in range(match.end(), end) if text.string[i] == "$"]
    return text.blanked(spans)


def _is_blank(text: Text) -> bool:
    return not re.sub(_GAP, "", text.string)


def _lines(text: Text) -> list[Text]:
    """The rows and columns, with each that carries on another joined to it."""
    lines: list[list[Text]] = []
    above: list[list[Text]] = []  # the lines that the columns of the last row belong to
    for row in text.cut(end.span() for end in outermost(_ROW_END, text.string)):
        columns = _columns(row)
        if above and _REMARK_ROW.match(row.string) and not has_relation(row) and not is_open(above[0][-1]):
            above[0] += [row.inserted(r" \because "), *columns]
            continue
        current = []
        for number, column in enumerate(columns):
            line = above[number] if number < len(above) else None
            if line and _carries_on(line, column, first=number == 0):
                line[-1] = _without_tail(line[-1], column)
                is_step = _STARTS_WITH_RELATION.match(column.string) and not is_open(line[-1])
                line.append(join([column.inserted(r" \\ " if is_step else " "), column]))
            else:
                lines.append(line := [column])
            current.append(line)
        above = current or above
    return [join(line) for line in lines]


def _columns(row: Text) -> list[Text]:
    columns: list[Text] = []
    gap = False
    for cell in row.cut(end.span() for end in outermost(_CELL_END, row.string)):
        if _is_blank(cell):
            gap = bool(columns)
            continue
        attached = _STARTS_WITH_RELATION.match(cell.string) or _STARTS_WITH_OPERATOR.match(cell.string)
        if columns and gap and _REASON.fullmatch(cell.string) and not is_open(columns[-1]):
            columns[-1] = join([columns[-1], cell.inserted(r" \because "), cell])
        elif columns and (is_open(columns[-1]) or not has_relation(columns[-1]) or (attached and not gap)):
            columns[-1] = join([columns[-1], cell.inserted(" "), cell])
        elif columns and not attached and _is_remark(cell):
            columns[-1] = join([columns[-1], cell.inserted(r" \because "), cell])
        else:
            columns.append(cell)
        gap = False
    return columns


def _is_remark(cell: Text) -> bool:
    return bool(
        re.match(
            rf"{_GAP}*+[(\[,]?\s*\\(text|mbox|because|forall|left)|[^=]*(\\le|\\ge|\\in\b|[<>])[^=]*$",
            cell.string,
        )
    )


def _carries_on(line: list[Text], column: Text, first: bool) -> bool:
    if _STARTS_WITH_RELATION.match(column.string):
        return True
    sign = next(outermost(RELATION, column.string, brackets=True), None)
    # A row with a sign of its own is a new equation, unless it was indented or begins with a plus.
    is_term = _STARTS_WITH_OPERATOR.match(column.string) and (
        not sign or not re.match(r"\s*[-−]", column.string)
    )
    return first and bool(is_open(line[-1]) or is_term)


def _without_tail(text: Text, following: Text) -> Text:
    """Without a sign or an operator that the next row repeats."""
    repeated = re.search(r"([=+]|\\approx)\s*$", text.string)
    return (
        text[: repeated.start()] if repeated and following.string.lstrip().startswith(repeated[1]) else text
    )


def _tokens(line: Text) -> Iterator[tuple[str, Text]]:
    """The line as runs of "math", with each "arrow", "words" or "gap" between them."""
    done = 0
    for match in outermost(_SEPARATOR, line.string, brackets=True):
        if match.start() < done:
            continue
        kind, end, before = match.lastgroup or "gap", match.end(), line[done : match.start()]
        part = line.group(match)
        if kind == "words":
            part, end = argument(line, end)
            if not _are_prose(part.string, before, line.string[end : end + 200]):
                continue
        elif match[0] == "," and _LETTER.fullmatch(before.string) and _MORE_LETTERS.match(line.string, end):
            continue  # t, u ≥ 0 is one range
        elif kind == "gap" and (remark := _BRACKETED_REMARK.match(line.string, end)):
            sign = next(outermost(_EQUALS, line.string[remark.start() :], brackets=True), None)
            kind, end = "words", end + sign.start() if sign else len(line)
            part = line[remark.start() : end]
        yield "math", before
        yield kind.replace("reason", "words"), part
        done = end
    yield "math", line[done:]


def _are_prose(words: str, before: Text, after: str) -> bool:
    """Whether text inside a formula is a remark, and not the name of a quantity."""
    if _LINKING_WORDS.match(words) or words.strip() in ("", ",", "."):
        return True
    if is_open(before) or len(words.strip()) < 4:
        return False
    if words.lstrip().startswith("(") or words.rstrip().endswith(":"):
        return True
    is_named = re.match(rf"{_GAP}*+(?:[_^(\[]|\\left|{_SIGN}|{_OPERATOR})", after)
    return not is_named if _is_blank(before) or not after.strip() else words.startswith(" ") and not is_named


def _split(line: Text) -> list[Clause]:
    found: list[Clause] = []
    arrow, words, gap = "", "", list[Text]()
    for kind, part in _tokens(line):
        if kind != "math" or _is_blank(part):
            arrow = part.string if kind == "arrow" else arrow
            words += f" {part.string}" if kind == "words" else ""
            gap += [part] * (kind == "gap")
            continue
        last = found[-1] if found and not arrow else None
        if last and _STARTS_WITH_RELATION.match(part.string):
            _carry_on(found, part, words)
        elif (
            last
            and not words
            and (is_open(last.text) or not has_relation(last.text) or not has_relation(part))
        ):
            found[-1] = replace(last, text=join([last.text, *gap, part.inserted(" "), part]))
        elif last and not has_relation(part):
            found[-1] = replace(last, words=f"{last.words}{words} {part.string}")
        else:
            found.append(Clause(part, arrow, words))
        arrow, words, gap = "", "", []
    if found and words:
        found[-1] = replace(found[-1], words=found[-1].words + words)
    return [replace(clause, text=_trimmed(clause.text)) for clause in found]


def _carry_on(found: list[Clause], part: Text, words: str) -> None:
    chain = next((clause for clause in reversed(found) if "=" in clause.text.string), found[-1])
    if chain is found[-1]:
        text = join([_trimmed(chain.text), part.inserted(" "), part])
        found[-1] = replace(chain, text=text, words=chain.words + words)
    else:  # a range came between, so this may be another case of the first side
        sign = next(outermost(RELATION, chain.text.string, brackets=True), None)
        found.append(Clause(join([chain.text[: sign.start() if sign else 0], part])))


def _trimmed(text: Text) -> Text:
    start = _LEADING.match(text.string)
    text = text[start.end() if start else 0 :]
    end = _TRAILING.search(text.string, max(0, len(text) - 200))
    return text[: end.start()] if end else text

"""Markdown, MyST, Quarto and R Markdown to pieces."""

from __future__ import annotations

import html
import re
from collections.abc import Callable, Iterator
from dataclasses import replace

from symlife.documents.sources.cells import markdown_grids
from symlife.documents.sources.labels import NUMBER, with_plain_citations
from symlife.documents.sources.latex import read_latex
from symlife.documents.sources.macros import DIRECTIVE, DIRECTIVE_END, Expander
from symlife.documents.sources.markup import COMMENT, MAX_FORMULA, OPENING, formula_at, set_aside, unpacked
from symlife.documents.sources.pieces import (
    CODE,
    Begin,
    Break,
    Directive,
    End,
    Formula,
    Heading,
    Piece,
    Words,
)
from symlife.documents.sources.text import Text, join
from symlife.patterns import regex

_CODE = regex(
    r"(?=[\\<$`{])(?:\\[`<$]|<!--(?P<comment>(?:(?!<!--).)*?)-->|<(?P<tag>pre|code|script|style)\b.{0,50000}?</(?P=tag)>"
    r"|\$`(?P<math>[^`\n]+)`\$(?!\$)|\{math\}`(?P<role>[^`]+)`"
    r"|(?:\{[\w:]+\})?(?<!`)(?P<ticks>`{1,3}+)(?!`).{1,1000}?(?<!`)(?P=ticks)(?!`))",
    re.DOTALL,
)
_MARK = regex(
    rf"(?P<escaped>\\\\[(\[])|{OPENING}|{COMMENT}"
    r"|^[ \t]*(?P<item>•|\(?(?:\d{1,2}|[a-h]|[ivx]{1,4})[.)])[ \t]"
    r"|(?P<latex>\\begin\{(?P<environment>[A-Za-z]+\*?)\})"
    r"|~~(?P<struck>[^\s~].{0,1000}?)~~(?=[\s.,]|\Z)|<(?P<strike>s|del|strike)>(?P<deleted>.{0,1000}?)</(?P=strike)>"
    r"|<[hH](?P<level>[1-6])\b[^<>]*>(?P<title>[^\n]{0,500}?)</[hH]\d>|(?P<gap><(?:li|p)\b[^<>]*>)|\\.",
    re.MULTILINE | re.DOTALL,
)
_UNSEEN = regex(
    r"!\[[^\[\]]*\]\([^()]*\)(?:\{[^{}]*\})?|\[(?P<linked>[^\[\]]*)\](?:\([^()]*\)|\{[.#][^{}]*\})|\]\([^()\s]*\)"
    r"|</?[A-Za-z][\w-]*(?:\s+[\w:-]+\s*=\s*(?:\"[^\"]*\"|'[^']*'|[^\s<>]+)|\s+open)*\s*/?>|<?https?://\S+"
    r"|\{(?:[#.][\w-]|-\}|: )[^{}]*\}?|(?<=\})\}|^\([\w:-]+\)=$|\[\^[\w-]+\]:?|\{\{[<%][^{}]*\}\}",
    re.MULTILINE,
)
_ENTITY = regex(r"&(?:lt|gt|amp|nbsp|[lg]e|ne|times|minus|[mn]dash|e[mn]sp|thinsp|quot|#\d{2,4});")
_ESCAPED_SCRIPT = regex(r"\\text\w*\s*\{[^{}]*\}|\\\\|\\([_*])")
_DOUBLED = regex(r"\\(\\)")
_LABEL_AFTER = regex(rf"[ \t]*(?:\{{#([\w:-]+)[^{{}}]*\}}|\(({NUMBER}|[A-Za-z][\w:.-]*)\)[ \t]*(?=\n|\Z))")
_WORDS = regex(r"(?<![\\\w{])[^\W\d_]{2,}[,.;:]?\s+[^\W\d_]{2,}\b")
_TEXT_IN_FORMULA = regex(r"\\[a-z]+\s*\{[^{}]*\}")
_AMOUNT = regex(r"[\d,.]*\d[kKmM]?[.,;:)]?(?:\s+[^\W\d_]+[,:]?)?\s+[(*]*")
_DOLLAR = regex(r"(?<!\\)\$")


def read_markdown(text: Text, expander: Expander, warn: Callable[[str, int], None]) -> Iterator[Piece]:
    from symlife.documents.sources.markdown_blocks import blocks  # LaTeX need not wait for its import

    def expanded(text: Text) -> Text:
        return expander.expand(_without_code(with_plain_citations(text)), comments=False)

    labels: tuple[Text, ...] = ()
    opens_item = False
    for block in blocks(text):
        if block.kind in ("text", "indented", "math", "latex") and not opens_item:
            yield Break()
        match block.kind:
            case "text":
                yield from read_paragraph(expanded(block.text))
            case "indented":
                yield from set_aside(read_paragraph(block.text), "it is indented as code")
            case "math" if block.text.strip():
                body = expanded(block.text)
                rows = body.sub(regex(r"\n\s*\n(?=\s*\S)"), r" \\ ")  # as MyST parts its equations
                yield from unpacked(Formula(rows, True, body.origin(), labels=labels))
            case "latex":
                yield from read_latex(expander.expand(block.text))
            case "preamble":  # for the macros among its header-includes
                expander.expand(block.text, comments=False)
            case "heading":
                yield Heading(block.level, _seen(expanded(block.text)).sub(regex(r"\s#+\s*$"), "").strip())
            case "item":
                yield _item(block.text.string, block.level)
            case "begin":
                yield Begin("div", expanded(block.text))
            case "end":
                yield End("div")
            case "unclosed":
                warn(
                    "this fence is never closed, so what follows it may not have been read",
                    block.text.origin(),
                )
        labels, opens_item = (block.text.strip(),) * (block.kind == "label"), block.kind == "item"


def _item(marker: str, indentation: int) -> Break:
    """Parts (a) and (i) rank below a numbered item even where they are not indented."""
    return Break(1 + indentation + (not marker[0].isdigit()), "" if marker in "-*+•" else marker)


def _without_code(text: Text) -> Text:
    """The text with one character for each piece of code, and with no comments but directives."""

    def replacement(match: re.Match[str]) -> Text:
        def between(opening: str, part: Text, ending: str) -> Text:
            return join([text.inserted(opening, match.start()), part, text.inserted(ending, match.end() - 1)])

        if match["role"] or (match["math"] and not re.match(r"r |\{\w+\} ", match["math"])):
            return between(r"\(", text.group(match, "role" if match["role"] else "math"), r"\)")
        if match["comment"] is not None:
            comment = text.group(match, "comment").strip()
            is_ours = comment.string.startswith("symlife:")
            return between(DIRECTIVE, comment[len("symlife:") :], DIRECTIVE_END) if is_ours else text[0:0]
        return text.group(match) if match[0][0] == "\\" else text.inserted(CODE, match.start())

    return text.sub(_CODE, replacement) if "`" in text.string or "<" in text.string else text


def read_paragraph(text: Text) -> Iterator[Piece]:
    found: list[tuple[int, int, list[Piece]]] = []
    index = 0
    while mark := _MARK.search(text.string, index):
        pieces, index = _marked(text, mark)
        if pieces is not None:
            found.append((mark.start(), index, pieces))
    # The bars and tabs in a formula of several lines part no cells.
    outside = text.blanked((start, end) for start, end, _ in found if "\n" in text.string[start:end])
    found += [(start, start, [grid]) for start, grid in markdown_grids(outside)]
    done = 0
    for start, end, pieces in sorted(found, key=lambda item: item[:2]):
        yield Words(_seen(text[done:start]))
        yield from pieces
        done = max(done, end)
    yield Words(_seen(text[done:]))


def _marked(text: Text, mark: re.Match[str]) -> tuple[list[Piece] | None, int]:
    """What a mark starts, or None if it is only part of the words, and where reading goes on."""
    if mark["math"] or mark["escaped"]:
        if not (found := _escaped_formula(text, mark) if mark["escaped"] else formula_at(text, mark)):
            return None, mark.end()
        formula, end = found
        if mark["math"] == "$" and _is_money(formula.text.string, text.string, mark.start(), end):
            return None, mark.end()
        formula = replace(formula, text=_unescaped(formula.text))
        if formula.display and (label := _LABEL_AFTER.match(text.string, end)):
            formula, end = replace(formula, labels=(text.group(label, label.lastindex or 0),)), label.end()
        return list(unpacked(formula)), end
    if mark["latex"]:
        ending = f"\\end{{{mark['environment']}}}"
        if (end := text.string.find(ending, mark.end(), mark.end() + MAX_FORMULA)) < 0:
            return None, mark.end()
        raw = text[mark.start() : end + len(ending)]
        is_math = mark["environment"] in ("array", "cases")
        return list(unpacked(Formula(raw, True, raw.origin())) if is_math else read_latex(raw)), end + len(
            ending
        )
    pieces: list[Piece] | None = None
    if mark["directive"] is not None:
        pieces = [Directive(text.group(mark, "directive").strip())]
    elif mark["item"]:
        pieces = [_item(mark["item"], mark.start("item") - mark.start())]
    elif mark["struck"] or mark["strike"]:
        struck = text.group(mark, "struck" if mark["struck"] else "deleted")
        pieces = list(set_aside(read_paragraph(struck), "it is struck out"))
    elif mark["level"]:
        pieces = [Heading(int(mark["level"]), _seen(text.group(mark, "title")))]
    elif mark["gap"]:
        pieces = [Break(item=int(mark["gap"].startswith("<li")))]
    return pieces, mark.end()


def _escaped_formula(text: Text, mark: re.Match[str]) -> tuple[Formula, int] | None:
    r"""A formula between `\\(` and `\\)`, whose backslashes are doubled to get past Markdown."""
    display = mark[0].endswith("[")
    end = text.string.find("\\\\]" if display else "\\\\)", mark.end(), mark.end() + MAX_FORMULA)
    inside = text[mark.end() : max(end, 0)]
    if end < 0 or "$" in inside.string:
        return None
    if re.search(r"\\\\[A-Za-z]{2}|\\{4}", inside.string):
        inside = inside.sub(
            _DOUBLED, lambda pair: text[mark.end() + pair.start() : mark.end() + pair.end(1) - 1]
        )
    return Formula(inside, display, text.origin(mark.start())), end + 3


def _unescaped(formula: Text) -> Text:
    r"""The formula with `\_` and `&lt;` as they reach the typesetter."""
    if "\\_" in formula.string or "\\*" in formula.string:
        escaped = formula
        formula = escaped.sub(_ESCAPED_SCRIPT, lambda match: escaped.group(match, match.lastindex or 0))
    return _decoded(formula)


def _decoded(text: Text) -> Text:
    def character(entity: re.Match[str]) -> Text:
        decoded = html.unescape(entity[0])
        return text.inserted(decoded if decoded.isprintable() else " ", entity.start())

    return text.sub(_ENTITY, character) if ";" in text.string else text


def _seen(words: Text) -> Text:
    """The words without tags, addresses and attributes."""
    if not re.search(r"[\]<{&]|://|\)=", words.string):
        return words
    return _decoded(words.sub(_UNSEEN, lambda m: words.group(m, "linked") if m["linked"] else words[0:0]))


def _is_money(inside: str, paragraph: str, start: int, end: int) -> bool:
    """Whether the dollar sign at `start` is currency, as in "pays $1 at the end of year $n$" or "100$"."""
    words = len(_WORDS.findall(_TEXT_IN_FORMULA.sub("", inside)))
    following = paragraph[end : end + 1]
    if re.match(r"\s?\d", inside) and (words or following.isdigit() or _AMOUNT.fullmatch(inside)):
        return True
    if words > 1 and "\\" not in inside:
        return True
    # The next dollar sign looks more like the start of a formula than the end of one.
    opens = bool(re.search(r"[\s(*]$", inside)) and bool(re.match(r"[\w\\{(]", following))
    is_price = re.match(r"\d", inside) or re.search(r"\d ?$", paragraph[max(0, start - 2) : start])
    if not (opens and (is_price or inside[0] in " ).,")):
        return False
    return not re.search(r"[\\_^=]", inside) or len(_DOLLAR.findall(paragraph, start, start + 2000)) % 2 == 1

"""The blocks of a Markdown file, from markdown-it-py.

Our rules add what its dialects have: formulas that no block mark interrupts, the directives of MyST and
bookdown, Pandoc's divs, the admonitions of MkDocs, and callouts. Each rule notes where its text lies.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache
from typing import Literal

from markdown_it import MarkdownIt
from markdown_it.rules_block import StateBlock, fence
from markdown_it.token import Token

from symlife.documents.sources.markup import holds_prose
from symlife.documents.sources.text import Text, join
from symlife.patterns import regex
from symlife.records import record

Kind = Literal[
    "text", "indented", "heading", "item", "begin", "end", "math", "latex", "label", "unclosed", "preamble"
]

_FURTHEST = 400  # lines, from the start of a formula to its end
_DEEPEST = 40  # blocks within blocks; what lies deeper is read as text

_FRONT_MATTER = regex(r"\s*---[ \t]*\n(?=[\w-]+:|#).*?\n(?:---|\.\.\.)[ \t]*$", re.DOTALL | re.MULTILINE)
_FENCE = regex(r"(?P<marks>`{3,}|~{3,}|:{3,})\s*(?P<info>\{?\s*(?P<name>[=\w:-]*)\}?(?P<rest>.*))")
_PROSE_DIRECTIVE = regex(
    r"(?:prf:|sphinx-|tab-|grid|card|exercise|solution|callout|list-|block).*|admonition|attention|caution|danger"
    r"|error|hint|important|note|seealso|tip|warning|dropdown|toggle|margin|sidebar|aside|topic|div|container"
    r"|epigraph|figure|table|only|asis|theorem|lemma|corollary|proposition|conjecture|definition|example"
    r"|hypothesis|proof|remark"
)
_OPTION = regex(r":([\w-]+):\s*(.*)")
_ADMONITION = regex(r'(?:!!!|\?\?\?\+?) +(?=\w)|=== +(?=")')
_CALLOUT = regex(r"\s*\[!(?P<name>\w+)\][^\n$]*")
_HOLDS_BLOCKS = regex(r"[-*+<:]|\(?\w{1,4}[.)]\s|.*(\$|\\[\[\]]|\\begin|\\end|\\\\)")
_QUOTED = regex(r"`[^`]*`|(?<=.)<!--.*?-->")
_STARTS_MATH = regex(r"\$\$|\\\\?\[|\\begin|[-*+] |```|<!--")
_UNDERLINE = regex(r"(={3,}|-{3,})\s*")
_OPENER = regex(
    r"(`+)[^`]+\1|\$\$|\$[^$]*\$|(?<!\\)\\\\?\[(?![-\d. ]+[a-z]{2}\])|\\begin\{[A-Za-z]+\*?\}|\\.|<!--"
    r"|<(?:pre|script|style|table)\b|\$(?=[^\s\d])"
)


@record
class Block:
    kind: Kind
    text: Text
    level: int = 0  # of a heading, or the indentation of an item


def blocks(text: Text) -> Iterator[Block]:
    if front := _FRONT_MATTER.match(text.string):
        yield Block("preamble", text[: front.end()])
        text = text[front.end() :]
    parser, tokens = _parser(), list[Token]()
    state = StateBlock(text.string, parser, {}, tokens)
    parser.block.tokenize(state, 0, state.lineMax)
    quotations: list[bool] = []  # for each that is open, whether it is a callout
    for before, token in zip([None, *tokens], tokens, strict=False):
        if token.type == "blockquote_open":
            quotations.append(False)
        elif token.type == "blockquote_close" and quotations.pop():
            yield Block("end", text[0:0])
        elif token.type == "ours":
            parts = [text[start:end] for start, end in token.meta["spans"]]
            body = parts[0] if len(parts) == 1 else join(parts)
            if before and before.type == "blockquote_open" and (mark := _CALLOUT.match(body.string)):
                quotations[-1] = True
                yield Block("begin", body[mark.start("name") : mark.end()])
                body = body[mark.end() :]
            yield Block(token.meta["kind"], body, token.meta["level"])
        elif token.map and token.type in ("list_item_open", "heading_open"):
            line = text[state.bMarks[token.map[0]] : state.eMarks[token.map[0]]]
            if token.type == "heading_open":
                title = line[line.string.index("#") + len(token.markup) :]
                yield Block("heading", title, len(token.markup))
            else:
                marker = token.info + token.markup
                yield Block("item", line.inserted(marker), len(line) - len(line.string.lstrip(" \t>")))


@cache
def _parser() -> MarkdownIt:
    # Without its rule for indented code, the others hold at any depth. `_indented` decides what is code.
    parser = MarkdownIt("commonmark", {"maxNesting": 2 * _DEEPEST})
    parser.disable(["code", "lheading", "html_block", "reference"])
    rules = parser.block.ruler
    rules.at("fence", _fenced, {"alt": ["paragraph", "blockquote", "list"]})
    rules.at("paragraph", _paragraph)
    rules.before("fence", "indented", _indented)
    rules.before("fence", "admonition", _admonition, {"alt": ["paragraph"]})
    return parser


def _line(state: StateBlock, number: int) -> str:
    return state.src[state.bMarks[number] + state.tShift[number] : state.eMarks[number]]


def _push(state: StateBlock, kind: Kind, start: int, end: int, skip: int = 0, level: int = 0) -> None:
    """Note a block of these lines, less the marks of quotations and the first `skip` characters."""
    first = state.bMarks[start] + state.tShift[start]
    if kind == "text" and state.src[state.bMarks[start] : first].isspace():
        first = state.bMarks[start]  # in a table, it may stand for an empty cell
    spans = [[first + skip, state.eMarks[start] if end > start else first + skip]]
    for number in range(start + 1, end):
        if state.bMarks[number] == spans[-1][1] + 1:
            spans[-1][1] = state.eMarks[number]
        else:
            spans[-1][1] += 1
            spans.append([state.bMarks[number], state.eMarks[number]])
    state.push("ours", "", 0).meta = {"kind": kind, "spans": spans, "level": level}


def _paragraph(state: StateBlock, start: int, _end: int, _silent: bool) -> bool:
    terminators = state.md.block.ruler.getRules("paragraph")
    outer, state.parentType = state.parentType, "paragraph"
    end = _past_line(state, start)
    first = _line(state, start)
    rule = _UNDERLINE.fullmatch(_line(state, end)) if end == start + 1 < state.lineMax else None
    if rule and re.match(r"[^\W\d][^$]*$", first):
        _push(state, "heading", start, end, level=1 if "=" in rule[0] else 2)
        end += 1
    else:
        while end < state.lineMax and not state.isEmpty(end):
            line = _line(state, end)
            may_end = state.sCount[end] >= 0 and not line[0].isalpha() and not re.match("-+ +--", line)
            if may_end and any(terminator(state, end, state.lineMax, True) for terminator in terminators):
                break
            end = _past_line(state, end)
        _push(state, "text", start, end)
    state.line, state.parentType = end, outer
    return True


def _past_line(state: StateBlock, number: int) -> int:
    """The line after this one, or after the end of a formula or a comment that this one opens."""
    line, index = _line(state, number), 0
    while mark := _OPENER.search(line, index):
        index, opening = mark.end(), mark[0]
        if not (ending := _ending(opening)):
            continue
        if (found := line.find(ending, index)) >= 0:
            index = found + len(ending)
        elif (last := _closing_line(state, number, opening, line[index:])) is not None:
            number, line = last, _line(state, last)
            index = line.index(ending) + len(ending)
        elif len(line) > 2000:
            break
    return number + 1


def _ending(opening: str) -> str:
    if opening.startswith("\\begin"):
        return "\\end" + opening.removeprefix("\\begin")
    if opening.startswith("<"):
        return "-->" if opening == "<!--" else f"</{opening[1:]}>"
    return {"$": "$", "$$": "$$", "\\[": "\\]", "\\\\[": "\\]"}.get(opening, "")


def _closing_line(state: StateBlock, number: int, opening: str, rest: str) -> int | None:
    ending, lines = _ending(opening), [rest]
    if state.env.get(opening, -1) > number:
        return None  # an earlier search found no end as far as that line
    limit = state.lineMax if opening[0] == "<" else min(state.lineMax, number + _FURTHEST)
    for later in range(number + 1, limit):
        inside, closed, after = _line(state, later).partition(ending)
        lines.append(inside)
        if opening == "$" and (closed or not inside):
            return later if inside[-1:].strip() and not after[:1].isdigit() else None
        if closed:
            is_broken = opening[0] != "<" and "begin" not in opening and "" in map(str.strip, lines[1:-1])
            return None if is_broken and holds_prose("\n".join(lines)) else later
        if opening[0] != "<" and (inside.startswith("```") or (opening in inside and "[" not in opening)):
            return None
    state.env[opening] = limit if opening[0] == "<" else number + _FURTHEST // 2
    return None


def _indented(state: StateBlock, start: int, end: int, _silent: bool) -> bool:
    if state.level >= _DEEPEST:
        return _paragraph(state, start, end, False)
    depth = state.blkIndent + 4
    if state.sCount[start] < depth or _STARTS_MATH.match(_line(state, start)):
        return False
    above = range(start - 1, max(start - _FURTHEST, -1), -1)
    holder = next((n for n in above if not state.isEmpty(n) and state.sCount[n] < depth), None)
    if holder is None or state.level or _HOLDS_BLOCKS.match(_QUOTED.sub("", _line(state, holder))):
        return False
    last = start + 1
    while last < end and not state.isEmpty(last) and state.sCount[last] >= depth:
        last += 1
    if any(re.match("-+ +--", _line(state, number)) for number in range(start, last)):
        return False
    _push(state, "indented", start, last)
    state.line = last
    return True


def _contain(state: StateBlock, start: int, end: int) -> None:
    outer, state.lineMax, state.line = state.lineMax, end, start
    state.level += 1
    state.md.block.tokenize(state, start, end)
    state.level -= 1
    state.lineMax = outer


def _admonition(state: StateBlock, start: int, end: int, silent: bool) -> bool:
    mark = _ADMONITION.match(_line(state, start))
    if mark and not silent:
        last = start + 1
        while last < end and (state.isEmpty(last) or state.sCount[last] > state.sCount[start]):
            last += 1
        _push(state, "begin", start, start + 1, mark.end())
        _contain(state, start + 1, last)
        _push(state, "end", start, start)
        state.line = max(state.line, start + 1)
    return bool(mark)


def _fenced(state: StateBlock, start: int, end: int, silent: bool) -> bool:
    mark = _FENCE.match(_line(state, start))
    is_div = bool(mark) and _line(state, start)[0] == ":"
    if not mark or not (is_div or fence(state, start, end, True)):
        return False
    if silent:
        return True
    name, last = mark["name"].lower(), _closing_fence(state, start, mark["marks"])
    if is_div and not (re.match("math|code", name) and last):
        _push(state, "begin" if mark["info"] else "end", start, start + 1, mark.start("info"))
        state.line = _past_options(state, start + 1, end)
    elif last is None:
        _push(state, "unclosed", start, start + 1)
        state.line = start + 1 if _is_prose(mark) else _container_end(state, start, end)
    else:
        if name in ("math", "katex"):
            if mark["rest"].strip() and mark["info"][0] == "{":
                _push(state, "math", start, start + 1, mark.start("rest"))
            _push(state, "math", _past_options(state, start + 1, last), last)
        elif name in ("=latex", "=tex") or (name, mark["rest"].strip()) == ("raw", "latex"):
            _push(state, "latex", start + 1, last)
        elif _is_prose(mark):
            _push(state, "begin", start, start + 1, mark.start("info"))
            outer, state.blkIndent = state.blkIndent, 0
            _contain(state, _past_options(state, start + 1, last), last)
            state.blkIndent = outer
            _push(state, "end", start, start)
        state.line = last + 1
    return True


def _is_prose(mark: re.Match[str]) -> bool:
    return mark["info"].startswith("{") and bool(_PROSE_DIRECTIVE.fullmatch(mark["name"].lower()))


def _closing_fence(state: StateBlock, start: int, marks: str) -> int | None:
    """Authors seldom indent the code in a list, so its end may lie outside the item."""
    if state.env.get(marks, -1) > start:
        return None
    has_left = False
    for number in range(start + 1, state.lineMax):
        line = _line(state, number)
        has_left |= bool(line) and state.sCount[number] < state.blkIndent
        if line.startswith(marks):
            if not line.strip(marks[0] + " \t"):
                return number
            if has_left:
                return None
    state.env[marks] = state.lineMax
    return None


def _container_end(state: StateBlock, start: int, end: int) -> int:
    outside = (n for n in range(start + 1, end) if not state.isEmpty(n) and state.sCount[n] < state.blkIndent)
    return next(outside, end)


def _past_options(state: StateBlock, number: int, end: int) -> int:
    """The line after the options of a MyST directive, such as `:label: name`."""
    while number < end and (option := _OPTION.match(_line(state, number))):
        if option[1] in ("label", "name"):
            _push(state, "label", number, number + 1, option.start(2))
        number += 1
    return number

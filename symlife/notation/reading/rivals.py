"""Close calls. `parse` settles each one way; here the text is rewritten to say the other."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise

from symlife import allowance
from symlife.errors import Span, Unreadable
from symlife.notation.build import mentions
from symlife.notation.reading.scanned import lowered
from symlife.notation.reading.statements import parse
from symlife.notation.tree import (
    BigOperator,
    Derivative,
    Evaluated,
    Function,
    Limit,
    Minus,
    Node,
    Plus,
    Power,
    Quotient,
    Times,
    children,
    walk,
)
from symlife.patterns import regex

_PART = r"(?:\d+(?:\.\d+)?[a-z]?|[a-z])(?![\w(^.])"
_RUNS_ON = regex(
    rf"""(?<=_)(?:xy\b|(?:\d+|[a-z])(?:[-+]{_PART})+)
    |(?<=\^)(?:-?[a-zKT](?:[-+]{_PART})+|(?:\d+|[a-z])[a-z](?![\w(^])|-?(?:1|[tkn])/{_PART})""",
    re.VERBOSE,
)
_BAR = regex(r"[\s)]*((?:\\[bB]ig+r?)?\s*\|)")
_LOG = regex(r"\\?(?:ln|log)(?![_^])")
_GROUP = regex(r"(?<![_^])\{([^{}]*[-+][^{}]*)\}")


def _scripts_run_on(text: str) -> str:
    """l_x+t as l_{x+t} and v^2n as v^{2n}, where nothing shows that the rules of TeX are meant."""
    return text if "\\" in text and re.search(r"[_^]\{", text) else _RUNS_ON.sub(r"(\g<0>)", text)


def _brackets_as_scripts(text: str) -> str:
    """(k+1)px and tp(x+s), with their brackets lowered."""
    text = re.sub(r"(?<![\w)])\(([tskn][-+]\w+)\)([pq])([xy]|\d+)\b", r"_{\1}\2_{\3}", text)
    return re.sub(r"(?<![\w\\.])([tskn]|\d+)([pq])\(([xy\d][^()]*)\)", r"_{\1}\2_{\3}", text)


def _braces_as_brackets(text: str) -> str:
    return text if "\\" in text else _GROUP.sub(r"(\1)", text)


def _left_subscripts(text: str) -> str:
    """10p_x as ₁₀pₓ, where no other left subscript is written."""
    has_one = any(getattr(part, "left", None) for part in _parts(text))
    return text if has_one else lowered(text)


_RESPELLINGS: tuple[tuple[str, str | Callable[[re.Match[str]], str]], ...] = (
    (r"(?!^[\w.]+\s*=)(?<![\w|.])(\d*\.?\d+|[tskn])(?=[pqd][x\d])", r"\1*"),  # 2qx as twice qx
    (r"(?<=\d)(?=e[1-9]\d\b)", "*"),
    (r"(?<=e\^)-?[\w.]+(?:[*/][\w.]+)+", r"(\g<0>)"),  # e^-mu*t
    (r"(-\s*(?:\\mu|mu|μ))(?=\([a-z]\))", r"\1*"),
    (r"\\mu(?:'_x|_x'|'\(x\))", r"\\frac{d}{dx}\\mu_x"),
    (r"(?<![A-Za-z\\_])[fFsp](?='*\()", "g"),  # a function of the user's own
    (r"(?<![\w{_^])\[(\d+\.\d+|[a-z])\](?!\s*[_^\[])", r"⌊\1⌋"),
    (r"\\\{([a-z])\\\}", r"(\1 - ⌊\1⌋)"),
    (
        r"^\s*\((?:\d{1,2}|[a-z]|[ivx]{2,4})\)(?:\s|\\[ ,;])+|(?:\s|\\[ ,;]){1,9}\([\d.]{1,5}\)\s*$",
        "",
    ),  # a tag
    (r"(?<![\w.])(\d+|[tskn]) (?=[pq][x\d])", r"\1"),  # 10 p30
    (r"(?<=[\w)]) x (?=[\w(])", " * "),
    (r"^[^\\{]*$", lambda text: re.sub(r"\^\((\d)\)", r"^\1", text[0])),  # a power, and no decrement
    (r"(?<=\d:)(\d+)(?=\})", r"\\overline{\1}|"),  # a term, and no second life
    (r"((?<![A-Za-z\\])a\}?_)\{?(\d+)(?:\}|(?![\d:+.]))", r"\1{\\overline{\2}|}"),  # an annuity certain
    (r"^(.*_x\s*)(?:\\equiv|≡)([^,]*)$", r"\1=\2, x \\ge 0"),
    (r"(?<![)\]])\^(?:m(?![A-Za-z])|\{m\})", "^{(m)}"),
    (r"^(\d+00)(?=[pqd][x\d])", r"\1*"),
    (r"(?<![\w\\])(mu|[pqlde])(\d+\+(?:\d+|[tskn]))(?![\w(.])", r"\1_{\2}"),  # mu50+t
    (r"(?<=[A-Za-z])(_[tskn][pq]_)", r"{}\1"),  # c_tp_x
    (r"(?<=\d)·(?=\d)", "."),
    (r"(?<=\})(?:\^\{|\()([\d.]+\\?%)[})]", r" @ \1"),
    (r"^\s*f_?[0X]?\([a-z]\)\s*=.*(?:<=?|\\leq?|≤)\s*(\d+|\\?omega)\s*$", r"\g<0>, S_0(\1) = 0"),  # a support
    (r"(?<=[SFf])_T(?=\()", "_0"),
    (r"(?<=\^)([KT]_?[xy]\+\d)", r"(\1)"),
    (r"(?<=/)\d+[-+][a-z]_[a-z](?![\w(/*^])", r"(\g<0>)"),
    (r"\^\{(?:\\[ ;:>,]|~){1,2}\s*1\}", r"^{\\quad 1}"),  # over the term
    (r"(?<=_\{)(\w+)/(\w+)(?=\}\s*(?:[qAa]|\\ddot|\\bar))", r"\1|\2"),  # a deferral
    (r"(_(?:\w|\{[^{}]*\})\s*)([PQ])(?=_)", lambda one: one[1] + one[2].lower()),
    (r"^\s*T_\{?(\w+)\}?(?=\s*(?:\\le|[<≤]))", r"T(\1)"),  # a lifetime, and no total of years
    (r"(?<=[)\]])'(?!_)", "'_x"),
    (r"(?i)^uniform$", "UDD"),
    (r"(?i)^(?:exponential|constant force)$", "CFM"),
    (rf"(?<=/)(?:\d+|[a-z]|omega)[-+]{_PART}(?![/*])", r"(\g<0>)"),  # 1/1+i
    (r"(?<![A-Za-z\\])w(?![A-Za-z_])", "ω"),
    (r"(?i)(constant force) of mortality\s*$", r"\1"),
    (r"(?i)^(?!.*non)[a-z ]*increasing[a-z ]*$", r"d/dx mu(x) > 0"),
    (r"(?i)^(?!.*non)[a-z ]*decreasing[a-z ]*$", r"d/dx mu(x) < 0"),
)


@allowance.remembered(64)
def _parts(text: str) -> tuple[Node, ...]:
    try:
        return tuple(walk(parse(text)))
    except Unreadable:
        return ()


def _bracketed(find: Callable[[Node, str], Iterator[Span]], text: str) -> str:
    """The text with brackets round each stretch that `find` names."""
    spans = {span for part in _parts(text) for span in find(part, text)}
    marks = sorted(mark for start, end in spans for mark in ((start, 1), (end, 0)))
    for place, opens in reversed(marks):
        text = text[:place] + ")("[opens] + text[place:]
    return text


def _is_open(node: Node, inside: Node) -> bool:
    """Whether no bracket closes what stands last in the node."""
    return 0 < inside.span[1] == node.span[1]


def _short_reach(node: Node, text: str) -> Iterator[Span]:
    """d/dt f · g as (d/dt f) g."""
    if isinstance(node, Derivative) and isinstance(node.body, Times) and _is_open(node, node.body):
        end = node.body.factors[0].span[1]
        closers = regex(r"(?:\s*(?:\\right)?[)\]])*").match(text, end)
        yield node.span[0], closers.end() if closers else end


def _long_reach(node: Node, text: str) -> Iterator[Span]:
    """d/dt f + g as the derivative of f + g, and so for a limit and a sum."""
    for term in node.terms[:-1] if isinstance(node, Plus) else ():
        while isinstance(term, Minus | Times):
            term = term.operand if isinstance(term, Minus) else term.factors[-1]
        if isinstance(term, Derivative | Limit | BigOperator) and _is_open(term, term.body):
            assert isinstance(node, Plus)
            if isinstance(term, BigOperator) or mentions(node.terms[-1], term.variable):
                yield term.body.span[0], node.span[1]
                return


def _long_evaluation(node: Node, text: str) -> Iterator[Span]:
    """f + g|₀¹ as (f + g)|₀¹."""
    last = node.terms[-1] if isinstance(node, Plus) else None
    last = last.operand if isinstance(last, Minus) else last
    if isinstance(last, Evaluated) and (bar := _BAR.match(text, last.body.span[1])):
        yield node.span[0], bar.start(1)


def _long_argument(node: Node, text: str) -> Iterator[Span]:
    """ln(a)² as ln(a²), and ln a/b as ln(a/b)."""
    match node:
        case Power(Function("log", (inside,)) as log) if (
            log.span[0] == node.span[0] and log.span != node.span
        ):
            yield max(text.rfind("(", log.span[0], inside.span[0]), log.span[0]), node.span[1]
        case Quotient(Function("log" | "sqrt" | "exp" | "sin" | "cos", (inside,)) as log) if _is_open(
            log, inside
        ):
            if log.span[0] == node.span[0]:
                yield inside.span[0], node.span[1]


def _longer_argument(node: Node, text: str) -> Iterator[Span]:
    """ln a b as ln(ab), ln(a)(b) as ln(ab), and ln 1+i as ln(1 + i)."""
    parts = tuple(children(node)) if isinstance(node, Times | Plus) else ()
    for log, following in pairwise(parts):
        if isinstance(log, Function) and log.name == "log" and (name := _LOG.match(text, log.span[0])):
            between, is_bare = text[log.span[1] : following.span[0]], _is_open(log, log.args[0])
            if (is_bare and between == "+") if isinstance(node, Plus) else (is_bare or between == "("):
                yield name.end(), node.span[1] if isinstance(node, Times) else following.span[1]


def _long_divisor(node: Node, text: str) -> Iterator[Span]:
    """1/2 q as 1/(2q)."""
    match node:
        case Times((Quotient(top, bottom) as first, following, *_)) if _is_open(first, bottom):
            between = text[bottom.span[1] : following.span[0]]
            if "/" in text[top.span[1] : bottom.span[0]] and not re.search(r"[*·×)]|\\[ct]", between):
                yield bottom.span[0], node.span[1]


RIVALS: tuple[Callable[[str], str], ...] = (
    _left_subscripts,
    _scripts_run_on,
    _brackets_as_scripts,
    _braces_as_brackets,
    *(partial(regex(written).sub, meant) for written, meant in _RESPELLINGS),
    *(
        partial(_bracketed, find)
        for find in (
            _short_reach,
            _long_reach,
            _long_evaluation,
            _long_argument,
            _longer_argument,
            _long_divisor,
        )
    ),
)

"""What a symbol means, in words."""

from __future__ import annotations

from dataclasses import replace

from symlife.notation import to_text, tree
from symlife.notation.tree import Node, Symbol
from symlife.theory.reading.register import entry_for, is_actuarial
from symlife.theory.reading.survey import is_bare, listed, names_a_cause, parts_of

__all__ = ["describe", "is_actuarial"]

_OPERATORS = {
    "Pr": "the probability that",
    "E": "the expected value of",
    "Var": "the variance of",
    "SD": "the standard deviation of",
    "median": "the median of",
    "mode": "the mode of",
    "percentile": "a percentile of",
}
_DISTRIBUTIONS = {"S": "survival function", "F": "distribution function", "f": "density", "p": "distribution"}
_VARYING = {
    "I": "increasing ",
    "D": "decreasing ",
    "Ibar": "steadily increasing ",
    "Dbar": "steadily decreasing ",
}
_HOW_OFTEN = {"i": "convertible", "d": "convertible", "K": "counted", "e": "counted"}
_ORDINALS = {1: "first", 2: "second", 3: "third"}


def describe(node: Node) -> str:
    """What a symbol stands for, as a phrase. It is empty for anything that is no actuarial symbol."""
    if isinstance(node, tree.Function) and node.name in _OPERATORS and node.args:
        return f"{_OPERATORS[node.name]} {to_text(node.args[0])}"
    if not isinstance(node, Symbol) or not (entry := entry_for(node)):
        return ""
    variables = list(listed(node.sub)) if node.sub and node.args and node.name in _DISTRIBUTIONS else []
    if variables and all(isinstance(part, Symbol) and part.name.isupper() for part in variables):
        link = " given " if isinstance(node.sub, tree.Conditioned | tree.Reversion) else " and "
        return f"the {_DISTRIBUTIONS[node.name]} of {link.join(map(to_text, variables))}"
    if node.name in ("a", "s") and not node.args and is_bare(node.sub, "n") and node.sub:
        node = replace(node, sub=tree.Angle(node.sub))
    cause = node.upper if names_a_cause(node) and not is_bare(node.upper, "tau") else None
    leaves = f"leaves by decrement {to_text(cause)}" if cause else "leaves" if node.upper else "dies"
    words = entry.words.format(
        who=_who(node.sub) if node.sub else "a life aged x" if node.name in "TK" else "a newborn life",
        age=to_text(node.sub) if node.sub else "",
        leavers=f"exits by decrement {to_text(cause)}" if cause else "exits" if node.upper else "deaths",
        years=_years(node.left),
        argument=to_text(node.args[0]) if node.args else "",
        fails="fails" if isinstance(node.sub, tree.Joint | tree.Last) else leaves,
        force=f"decrement {to_text(cause)}" if cause else "total decrement" if node.upper else "mortality",
        insurance=_insurance(node),
        annuity=_annuity(node),
        policy=_policy(node),
    )
    return words + "".join(_qualifiers(node, cause))


def _qualifiers(symbol: Symbol, cause: Node | None) -> list[str]:
    found = []
    if symbol.name == "mu" and symbol.sub and symbol.args:
        found.append(f", after {_years(symbol.args[0])}")
    if symbol.name == "e" and (term := _term(symbol)):
        found.append(f", over the next {_years(term)}")
    if symbol.deferred:
        found.append(f", deferred {_years(symbol.deferred)}")
    if symbol.upper and not names_a_cause(symbol):
        found.append(f", {_HOW_OFTEN.get(symbol.name, 'paid')} {to_text(symbol.upper)} times a year")
    if symbol.moment and symbol.name != "V":
        times = f"{to_text(symbol.moment)} times"
        found.append(f", at {'twice' if times == '2 times' else times} the force of interest")
    if symbol.name == "l" and cause and not symbol.primes:
        found.append(f" who will leave by decrement {to_text(cause)}")
    if (symbol.name == "P" and symbol.left) or (symbol.name == "V" and symbol.moment):
        found.append(f", with premiums for {_years(symbol.moment or symbol.left)}")
    if symbol.rate:
        found.append(f", at the rate of interest {to_text(symbol.rate)}")
    if symbol.label:
        found.append(f", in the model {symbol.label}")
    if symbol.primes:
        found.append(f", if decrement {to_text(cause)} acted alone" if cause else ", differentiated")
    return found


def _years(node: Node | None) -> str:
    text = to_text(node) if node else "1"
    return "one year" if text == "1" else f"{text} years"


def _term(symbol: Symbol) -> Node | None:
    return next((part.term for part in parts_of(symbol) if isinstance(part, tree.Angle)), None)


def _who(status: Node) -> str:
    if isinstance(status, tree.Angle):
        return f"a term certain of {_years(status.term)}"
    if isinstance(status, tree.Reversion):
        return f"({to_text(status.second)}) after the death of ({to_text(status.first)})"
    if isinstance(status, tree.Ranked):
        return _who(status.part)
    if isinstance(status, tree.Labelled):
        return f"{_who(status.part)} in the model {status.label}"
    if not isinstance(status, tree.Joint | tree.Last):
        selected = next((part.age for part in parts_of(status) if isinstance(part, tree.Select)), None)
        if selected is None:
            return f"a life aged {to_text(status)}"
        since = status.terms[1:] if isinstance(status, tree.Plus) else ()
        when = f"{_years(tree.Plus(since) if since[1:] else since[0])} ago" if since else "just now"
        return f"a life selected {when} at age {to_text(selected)}"
    lives = [part for part in status.parts if not any(isinstance(one, tree.Angle) for one in parts_of(part))]
    if len(lives) == 1:
        return _who(lives[0])
    names = " and ".join(
        f"({to_text(part.part if isinstance(part, tree.Ranked) else part)})" for part in lives
    )
    for part in lives:
        if isinstance(part, tree.Ranked):
            return f"({to_text(part.part)}), as the {_ORDINALS.get(part.rank, 'last')} of {names},"
    return f"the {'last survivor' if isinstance(status, tree.Last) else 'joint life'} status of {names}"


def _insurance(symbol: Symbol) -> str:
    term, ranked = _term(symbol), [part.part for part in parts_of(symbol) if isinstance(part, tree.Ranked)]
    if ranked and isinstance(ranked[0], tree.Angle):
        return f"a {to_text(ranked[0].term)}-year pure endowment"
    kind = f"{to_text(term)}-year {'term' if ranked else 'endowment'}" if term else "whole life"
    when = ", paid at the moment of death," if symbol.accent and symbol.name == "A" else ""
    return _with_article(f"{_VARYING.get(symbol.varying, '')}{kind} insurance{when}")


def _annuity(symbol: Symbol) -> str:
    kind = {"ddot": "annuity-due", "bar": "continuous annuity"}.get(symbol.accent, "annuity in arrear")
    term = None if isinstance(symbol.sub, tree.Angle) else _term(symbol)
    guaranteed = isinstance(symbol.sub, tree.Last) and any(
        isinstance(part, tree.Angle) for part in symbol.sub.parts
    )
    if term and guaranteed:
        return _with_article(f"{kind}, guaranteed for {_years(term)},")
    return _with_article(
        f"{_VARYING.get(symbol.varying, '')}{f'{to_text(term)}-year ' if term else ''}{kind}"
    )


def _policy(symbol: Symbol) -> str:
    return (
        f"{_insurance(symbol)} on {_who(symbol.sub)}" if symbol.sub else " ".join(map(to_text, symbol.args))
    )


def _with_article(phrase: str) -> str:
    return f"{'an' if phrase.startswith(('a', 'e', 'i', 'n-', 'm-', '8')) else 'a'} {phrase}"

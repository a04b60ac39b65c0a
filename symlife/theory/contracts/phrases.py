"""The phrases in which a contract is stated. Where two could be read, the earlier one here is."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import replace

from symlife.notation import build, tree
from symlife.theory.contracts.particulars import A_YEAR, Expense, Particulars, Scanner, phrase, setting
from symlife.theory.givens.statements import Statement


def particulars(statements: Iterable[Statement]) -> Particulars:
    said = Particulars()
    for statement in statements:
        Scanner(said, statement).run()
    return said


# The kind of contract

setting(r"(?:fully[- ])?discrete", "timing", "fully discrete")
setting(r"semi[- ]?continuous", "timing", "semi-continuous")
setting(r"fully[- ]continuous", "timing", "fully continuous")
setting(r"(?P<amount>COUNT)[- ]years?[- ]deferred", "deferral")
setting(r"deferred (?:for )?(?P<amount>COUNT) years?", "deferral")
setting(r"(?:deferred (?:to|until)|starting at|commencing at|from) age (?P<amount>COUNT)", "starting age")
setting(r"(?P<amount>COUNT)[- ]pay(?:ment)?", "premium term")
setting(r"(?P<amount>COUNT)[- ]years?[- ]certain(?:[- ]and[- ]life)?", "guarantee")
setting(r"(?:guaranteed|certain) for (?:the first )?(?P<amount>COUNT) years?", "guarantee")
setting(r"(?P<amount>COUNT)[- ]years?", "term")
setting(r"whole[- ](?:of[- ])?life", "cover", "whole life")
setting(r"pure endowment(?: (?:insurance|assurance))?", "kind", "pure endowment")
setting(r"endowment(?! (?:benefit|value))(?: (?:insurance|assurance))?", "kind", "endowment insurance")
setting(r"term(?: (?:of|is))? (?P<amount>COUNT) years?", "term")
setting(r"term|temporary", "cover", "term")
setting(r"deferred", "deferred", "deferred")
setting(r"(?:life )?(?:insurance|assurance)", "kind", "insurance")
setting(r"joint[- ]li(?:fe|ves)|first[- ]to[- ]die", "status", "joint life")
setting(r"last[- ]survivor|second[- ]to[- ]die", "status", "last survivor")
setting(r"equivalence(?: principle)?|principle of equivalence", "principle", "equivalence")
setting(r"any premium", "principle", "any")
setting(r"(?:smallest|least|minimum|percentile) premium(?: principle)?", "principle", "percentile")


@phrase(r"(?:(?P<often>OFTEN) )?(?:life )?annuity(?:[- ](?P<when>due|immediate))?")
def _annuity(scanner: Scanner) -> None:
    scanner.set("kind", "annuity")
    if scanner.has("often"):
        scanner.set("annuity frequency", scanner.often())
    if when := scanner.has("when"):
        scanner.set("annuity timing", "in advance" if when == "due" else "in arrear")
    scanner.subject = "benefit"


setting(r"continuous(?= (?:whole|COUNT-year|term|life))", "timing", "fully continuous")


@phrase(
    r"(?:on|(?:issued |sold )?to|issued on|issued at age|for(?= [(a[])) (?:AGED)?(?P<life>LIFE)(?! years?"
    r"| times)(?: exact(?:ly)?)?(?: and (?P<second>LIFE))?"
)
def _life(scanner: Scanner) -> None:
    life = scanner.life("life")
    scanner.set("life", tree.Joint((life, scanner.life("second"))) if scanner.has("second") else life)
    scanner.subject = "benefit"


# Benefits

_IN_YEAR_K = r" (?:for (?:a )?death )?(?:in (?:policy )?year k|(?P<time>at time t))"


@phrase(
    r"(?:(?P<premium>(?:net |gross )?premium(?: rate)?)|(?P<payment>(?:annuity |annual )?payment)|"
    rf"(?:death )?benefit|sum (?:insured|assured)){_IN_YEAR_K}IS(?P<amount>.+)"
)
def _pattern_in_time(scanner: Scanner) -> None:
    what = next((name for name in ("premium", "payment") if scanner.has(name)), "death benefit")
    scanner.set(f"{what} {'at time t' if scanner.has('time') else 'in year k'}", scanner.formula())


_STRETCH = (
    r"(?:(?:in|for|during) (?:the (?P<which>first|next) (?:(?P<count>COUNT) )?(?:policy )?years?"
    r"|(?:policy )?years? (?P<first>\d+)(?: ?(?:to|through|-|–) ?(?P<last>\d+))?)|(?P<rest>thereafter))"
)
_STEPPED = {"death benefit": "stepped death benefit", "premium": "stepped premium"}


@phrase(
    r"(?:(?P<premium>(?:annual )?(?:net |gross )?premiums?)|(?:death )?benefits?|sum (?:insured"
    rf"|assured))(?: is| are| of| =|:)?(?= AMOUNT {_STRETCH},? (?:and )?AMOUNT (?:in|for|during|thereafter))"
)
def _in_steps(scanner: Scanner) -> None:
    scanner.subject = _STEPPED["premium" if scanner.has("premium") else "death benefit"]


@phrase(rf"(?P<amount>AMOUNT) {_STRETCH}", *_STEPPED.values())
def _step(scanner: Scanner) -> None:
    """The 1000 for years 1 to 10, or the 500 thereafter, of an amount that changes in steps."""
    what = f"{scanner.subject.removeprefix('stepped ')} in year k"
    earlier = scanner.particulars.stated.pop(what, None) if scanner.years_covered else None
    rows = earlier.value.rows if earlier and isinstance(earlier.value, tree.Cases) else ()
    covered, count = scanner.years_covered, scanner.formula("count") if scanner.has("count") else build.ONE
    first = 1 if scanner.has("which") == "first" else int(scanner.has("first") or covered + 1)
    if first != covered + 1 or not isinstance(count, tree.Number) or (rows and rows[-1][1] is None):
        raise scanner.stated("").refused(
            "these years do not follow on from those before", "write b_k = {1 if k <= 10; 2 otherwise}"
        )
    scanner.years_covered = int(scanner.has("last") or covered + count.value)
    within = (
        None
        if scanner.has("rest")
        else build.chain(tree.Symbol("k"), "<=", build.number(scanner.years_covered))
    )
    scanner.set(what, tree.Cases((*rows, (scanner.formula(), within))))


@phrase(
    r"(?:(?P<only>(?:only )?death benefit (?:is |equal to |= )(?:the |an? )?)?(?:return|refund) of "
    r"(?:the |all )?)"
    r"(?:(?:net|gross|single|annual) )*premiums?(?: paid)?(?: on death)?"
    r"(?:,? (?:accumulated )?(?P<interest>with|without) interest)?(?: on death)?"
    r"(?: (?:in|during|within) the (?:first (?P<amount>COUNT) years|deferr(?:al|ed)(?: period)?))?"
)
def _return_of_premiums(scanner: Scanner) -> None:
    scanner.set("return of premiums", f"{scanner.has('interest') or 'without'} interest")
    if scanner.has("only"):
        scanner.set("death benefit", build.ZERO)
    if scanner.has("amount"):
        scanner.set("period of return", scanner.formula())


setting(
    r"(?:maturity|survival|endowment) (?:benefit|value)IS(?P<amount>AMOUNT)",
    "maturity benefit",
    subject="benefit",
)
setting(r"(?:death )?benefits?(?= (?:is |are )?(?:payable|paid))", "benefit", "stated", subject="benefit")
setting(r"death benefits?IS(?P<amount>AMOUNT)", "death benefit", subject="benefit")
setting(
    r"(?:sum (?:insured|assured)|face (?:amount|value)|benefit)IS(?P<amount>AMOUNT)",
    "amount",
    subject="benefit",
)
setting(
    r"PAID(?:at the (?:moment|time|instant) of|immediately (?:up)?on) (?:the (?:first|second) )?death",
    "payment of claims",
    "at once",
)


@phrase(r"PAIDat the end of the (?P<often>year|half-year|quarter|month) of (?:the (?:first|second) )?death")
def _end_of_period(scanner: Scanner) -> None:
    scanner.set("payment of claims", scanner.often())


# Premiums

setting(
    r"(?:net |gross )?single (?:net |gross )?premium(?!IS(?:\d|\$))",
    "premium frequency",
    "single",
    subject="premium",
)


@phrase(
    r"(?:(?P<single>single) |(?P<often>OFTEN) )?(?:level )?(?P<basis>net |gross |office |benefit )?"
    r"(?:annual )?premiums?(?! tax)(?: rate)?"
)
def _premiums(scanner: Scanner) -> None:
    scanner.subject = f"{scanner.has('basis')}premium".replace("office", "gross").replace("benefit", "net")
    if scanner.has("single") or scanner.has("often"):
        scanner.set("premium frequency", "single" if scanner.has("single") else scanner.often())


_PREMIUMS = ("premium", "net premium", "gross premium")
setting(
    r"PAID(?:for|during|limited to) (?:at most |a maximum of |up to |the first )?(?P<amount>COUNT) years?",
    "premium term",
    "",
    *_PREMIUMS,
)
setting(r"PAID(?:to|until|ceasing at) age (?P<amount>COUNT)", "last premium age", "", *_PREMIUMS)
setting(r"PAID(?:for|throughout) life", "premium term", "for life", *_PREMIUMS)
setting(
    r"PAID(?:for|throughout|during) the (?:policy )?(?:term|deferr(?:al|ed)(?: period)?)",
    "premium term",
    "usual",
    *_PREMIUMS,
)
setting(
    r"PAID(?:in advance|at the (?:start|beginning) of each year)", "premium timing", "in advance", *_PREMIUMS
)


@phrase(r"PAID(?P<often>OFTEN)(?! (?:expense|commission|cost|payment))", *_PREMIUMS, "benefit")
def _how_often(scanner: Scanner) -> None:
    scanner.set("annuity frequency" if scanner.subject == "benefit" else "premium frequency", scanner.often())


setting(r"PAID(?:for|over) (?:at most |a maximum of )?(?P<amount>COUNT) years?", "term", "", "benefit")
setting(r"PAID(?:to|until|maturing at) age (?P<amount>COUNT)", "last age", "", "benefit")
setting(r"PAIDfor life", "cover", "whole life", "benefit")
setting(
    r"PAID(?:in advance|at the (?:start|beginning) of each year)", "annuity timing", "in advance", "benefit"
)
setting(r"PAID(?:in arrears?|at the end of each year)", "annuity timing", "in arrear", "benefit")


# Expenses

_EXPENSES = {
    "initial": r"initial|first[- ]year(?:'s)?|acquisition|issue|year 1",
    "renewal": r"renewal(?: years?)?|subsequent(?: years?)?|later years?",
    "claim": r"claims?|settlement|termination|claim settlement",
}
_SHARES = (
    r"of (?:the )?(?P<share>(?:each|every|all|first|first[- ]year's|first[- ]year|annual|gross"
    r"|renewal|subsequent|later|single|monthly|the| )*premiums?"
    r"|sum (?:insured|assured)|(?:death )?benefit|face amount)|(?P<thousand>per (?:1,?000|thousand))"
    r"(?: of (?:insurance|sum \w+|face amount))?"
    r"|per policy(?: expenses?)?"
)


@phrase(
    rf"(?:(?P<name>{'|'.join(_EXPENSES.values())}) |(?:annual|yearly|(?P<continuous>continuous)) )?"
    r"(?P<noun>(?:(?:maintenance|administrat\w+|per[- ]policy|percent of premium|sales|premium|other) )?"
    r"(?:expenses?|commissions?(?: expenses?)?|costs?|fees?|tax(?:es)?))"
)
def _expenses(scanner: Scanner) -> None:
    name = next((name for name, words in _EXPENSES.items() if re.fullmatch(words, scanner.has("name"))), "")
    noun = re.sub(r"(?<=tax)es$|s$", "", scanner.has("noun"))
    words = scanner.stated(noun + ("es" if noun.endswith("tax") else "s"))
    scanner.particulars.expenses.append(Expense(name, words, continuous=bool(scanner.has("continuous"))))
    scanner.subject = "expense"


@phrase(
    r"(?:in|for) (?:policy )?years? (?P<first>COUNT)(?: ?(?:to|through|-|–) ?(?P<last>COUNT)|"
    r"(?P<on> and (?:later|after)| onwards?|\+))?|from (?:policy )?year (?P<since>COUNT)(?: on"
    r"(?:wards?)?)?",
    "expense",
)
def _years_of_an_expense(scanner: Scanner) -> None:
    if scanner.has("first") != "k":
        first = scanner.formula("first" if scanner.has("first") else "since")
        last = scanner.formula("last") if scanner.has("last") else first
        scanner.expense.limit(first, None if scanner.has("on") or scanner.has("since") else last)


@phrase(
    r"PAIDat the end of (?:each|the) (?:policy )?year(?P<death>,? including the year of death)?", "expense"
)
def _in_arrear(scanner: Scanner) -> None:
    scanner.expense.in_arrear, scanner.expense.on_death = True, bool(scanner.has("death"))


@phrase(r"PAID(?:at issue|in the first (?:policy )?year)", "expense")
def _at_issue(scanner: Scanner) -> None:
    scanner.expense.limit(build.ONE, build.ONE)


@phrase(
    r"including (?:in )?the first(?: year)?|(?:in|for) (?:all years|every year)|(?P<later>(?:after|excluding"
    r"|except) the first(?: year)?|(?:in|for) (?:each |all )?(?:subsequent|later|renewal) years?|thereafter)",
    "expense",
)
def _from_the_first_year(scanner: Scanner) -> None:
    scanner.expense.limit(build.number(2 if scanner.has("later") else 1), None)


@phrase(
    r"PAID(?:(?P<continuous>continuously)|(?:a|per|each|every) (?:year|annum)|at the (?:start"
    r"|beginning) of (?:each|the) (?:policy )?year|annually)|year",
    "expense",
)
def _timing_of_an_expense(scanner: Scanner) -> None:
    scanner.expense.continuous |= bool(scanner.has("continuous"))
    scanner.expense.recurs = True


@phrase(rf"\+?IS(?P<amount>AMOUNT)(?: (?:{_SHARES}))?", "expense")
def _amount_of_an_expense(scanner: Scanner) -> None:
    amount, share = scanner.formula(), scanner.has("share") or scanner.has("thousand")
    if scanner.expense.is_closed:  # 100 in year 1 and 10 thereafter
        scanner.particulars.expenses.append(
            replace(scanner.expense, parts=[], years=None, is_closed=False, recurs=False)
        )
    if share and isinstance(amount, tree.Plus):  # 200 + 50% of the premium
        scanner.expense.parts.append((build.plus(*amount.terms[:-1]), ""))
        amount = amount.terms[-1]
    scanner.expense.parts.append((amount, share))
    if not scanner.expense.name and re.search("first|subsequent|renewal|later", share):
        scanner.expense.limit(*((build.ONE, build.ONE) if "first" in share else (build.number(2), None)))


@phrase(
    r"(?:(?:(?:annual )?payments? )?of\b|is\b|=|paying|that pays|pays|(?=[\d$£€]))\s?"
    r"(?P<amount>AMOUNT)(?: (?:a|per|each"
    r"|every) (?P<often>year|annum|quarter|month))?",
    "benefit",
    *_PREMIUMS,
)
def _amount(scanner: Scanner) -> None:
    is_benefit = scanner.subject == "benefit"
    scanner.set("amount" if is_benefit else scanner.subject, scanner.formula())
    if period := scanner.has("often"):
        scanner.set("period of the amount" if is_benefit else "period of the premium", scanner.often())
        if A_YEAR[period] > 1:
            scanner.set("annuity frequency" if is_benefit else "premium frequency", scanner.often())


_KEY_WORDS = (
    r"insurance|assurance|endowment|annuity|premiums?|expenses?|commissions?|taxes|(?:policy"
    r"|maintenance) fees?|(?:claim"
    r"|settlement) costs?|discrete"
    r"|(?:fully|semi)[- ]?continuous|equivalence|(?:death|maturity|survival) benefits?|sum "
    r"(?:insured|assured)"
    r"|face amount|benefits? (?:is |are )?(?:payable|paid|in year|at time)|payment in year|\d+-pay"
    r"|guaranteed for"
)
_NOT_OF_STATES = r"(?!.*\b(?:state|transition)\b)"
# The givens that are read here. The first kind end in a formula, which is printed as one.
PHRASES = (
    _NOT_OF_STATES
    + (
        r"(?:(?:initial|renewal|claim) expenses|[a-z ]+ (?:in year k|at time t) =) (?P<formula>"
        r"(?:(?! [a-z]{2,}\b)[^%]| if| otherwise)+)"
    ),
    rf"{_NOT_OF_STATES}(?=[^=<>]*?\b(?:{_KEY_WORDS})\b)[\w(][^=<>]*(?:=.*)?",
)

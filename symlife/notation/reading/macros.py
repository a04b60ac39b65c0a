"""The LaTeX macros that are read, and their meanings. `\\angle`, `\\rank` and `\\script` are our own."""

from __future__ import annotations

from symlife.notation.vocabulary import each

_FONTS = each(r"""\mathrm \mathbf \mathit \mathsf \mathtt \mathcal \mathbb \mathscr \mathds \mathbbm
    \mathnormal
    \boldsymbol \bm \pmb \mathop \mathord \mathbin \mathrel \ensuremath \smash \underline
    \mathclap \mathrlap \mathllap \lefteqn \substack \shoveleft \shoveright \num \uline \uuline""")
# Each macro has its number of arguments, and what it stands for.
TEMPLATES = {
    **dict.fromkeys(_FONTS, (1, "{#1}")),
    **dict.fromkeys((r"\color", r"\label", r"\tag", r"\require", r"\vspace"), (1, "")),
    **dict.fromkeys((r"\textcolor", r"\colorbox", r"\class", r"\cssId"), (2, "{#2}")),
    **dict.fromkeys((r"\angl", r"\lcroof", r"\actuarialangle", r"\annu"), (1, r"\angle{#1}")),
    **{rf"\angl{letter}": (0, rf"\angle{{{letter}}}") for letter in "nrk"},
    **{rf"\{'i' * rank}top": (1, rf"\rank{{{rank}}}{{#1}}") for rank in (1, 2, 3)},
    r"\stackon": (2, r"\overset{#2}{#1}"),
    r"\abs": (1, "abs{#1}"),
    r"\floor": (1, "floor{#1}"),
    r"\ceil": (1, "ceil{#1}"),
    r"\absolutevalue": (1, "abs{#1}"),
    r"\vqty": (1, "abs{#1}"),
    r"\pqty": (1, "(#1)"),
    r"\bqty": (1, "(#1)"),
    r"\Bqty": (1, "(#1)"),
    r"\flatfrac": (2, r"\frac{#1}{#2}"),
    r"\order": (1, "O(#1)"),
    r"\qc": (0, r",\quad"),
    r"\qcomma": (0, r",\quad"),
    **{
        rf"\q{word}": (0, rf"\quad\text{{{word}}}\quad")
        for word in each("and or if for otherwise else then since")
    },
    r"\vphantom": (1, "{}"),
    r"\phantom": (1, r"\enspace{}"),
    r"\hphantom": (1, r"\enspace{}"),
    r"\nthtop": (2, r"\rank{#1}{#2}"),
    r"\joint": (1, r"\overline{#1}"),
    r"\term": (2, r"\rank{1}{#1}:\angle{#2}"),
    r"\endow": (2, r"#1:\angle{#2}"),
    r"\pureendow": (2, r"#1:\rank{1}{\angle{#2}}"),
    r"\termxn": (0, r"\rank{1}{x}:\angle{n}"),
    r"\endowxn": (0, r"x:\angle{n}"),
    r"\pureendowxn": (0, r"x:\rank{1}{\angle{n}}"),
    r"\twoletsymb": (2, "(#1#2)"),
    r"\prescript": (3, "{}^{#1}_{#2}#3"),
    r"\firsttop": (1, r"\rank{1}{#1}"),
    r"\secondtop": (1, r"\rank{2}{#1}"),
    r"\thirdtop": (1, r"\rank{3}{#1}"),
    r"\textsubscript": (1, "{}_{#1}"),
    r"\xlongequal": (1, r"\overset{#1}{=}"),
    r"\eqno": (0, r"\quad"),
    r"\leftindex": (0, "{}"),
    r"\leftidx": (3, "{}#1#2#3"),
    r"\sideset": (3, "{}#1#3#2"),
}
# The actuarialsymbol package: \px[left][upper left]{age}[upper right].
SYMBOLS = {
    **{rf"\{letter}x": letter for letter in "pqldAEasPVWNSCMR"},
    r"\Lx": r"\script L",
    r"\Dx": r"\script D",
    r"\eringx": r"\mathring e",
    r"\aringx": r"\mathring a",
    r"\actsymb": "",
}
VARYING = {
    rf"\{trend}{mark}{letter}": (spelling.replace("#", trend), letter)
    for trend in "ID"
    for mark, spelling in (("", "#"), ("b", r"\bar #"), ("m", "#^{(m)}"))
    for letter in "Aas"
}
DERIVATIVES = frozenset(each(r"\dv \derivative \pdv \pderivative \partialderivative \odv"))
PREMIUMS = {r"\premium": "P", r"\reserve": "V", r"\paidup": "W"}
MARKS = {
    **dict.fromkeys((r"\circ", "°", "o", "0"), r"\mathring"),
}
MARKS |= dict.fromkeys(("-", "¯", "\\"), r"\bar")
MARKS |= dict.fromkeys(("..", "¨", r"\cdot\cdot"), r"\ddot")

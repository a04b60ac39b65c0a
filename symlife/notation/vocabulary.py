"""The spellings of single signs, letters and names. Each maps to the one spelling that the reader knows."""

from __future__ import annotations


def each(text: str) -> list[str]:
    return text.split()


def _spellings(groups: dict[str, str]) -> dict[str, str]:
    return {spelling: meaning for meaning, spellings in groups.items() for spelling in spellings.split()}


GREEK = dict(
    zip(
        each(
            "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
            "upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega Upsilon"
        ),
        "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩΥ",
        strict=True,
    )
)

LETTERS = {
    **{prefix + name: name for name in GREEK for prefix in ("\\", "\\up")},
    **{character: name for name, character in GREEK.items()},
    **_spellings(
        {
            "l": r"\ell ℓ",
            "mu": "µ",
            "epsilon": r"\varepsilon ϵ",
            "phi": r"\varphi ϕ",
            "theta": r"\vartheta ϑ",
            "rho": r"\varrho",
            "Delta": r"∆ \triangle \varDelta",
            "d": r"\diff \dif \d \ud \rmd ⅆ",
            "N": "ℕ",
            "Z": "ℤ",
            "R": "ℝ",
            "E": r"𝔼 \E \EE",
            "P": r"ℙ \P \PP",
        }
    ),
}

RELATIONS = _spellings(
    {
        "=": r"= == =: \eqqcolon \equiv ≡",
        "<": r"< \lt \ngeq ≱",
        ">": r"> \gt \nleq ≰",
        "<=": r"<= \le \leq \leqslant \leqq ≤ ⩽ ≦",
        ">=": r">= \ge \geq \geqslant \geqq ≥ ⩾ ≧",
        "!=": r"!= <> \ne \neq ≠",
        "approx": r"\approx \simeq \cong \doteq \approxeq \fallingdotseq \thickapprox ≈ ≃ ≅ ≐ ≒ ~=",
        ":=": r":= \coloneqq \triangleq ≔ ≜",
        "~": r"\sim ∼",
    }
)

ARROWS = _spellings(
    {
        "=>": r"=> ==> \Rightarrow \Longrightarrow \implies \therefore ⇒ ⟹ ∴",
        "<=>": r"<=> <==> \Leftrightarrow \Longleftrightarrow \iff \leftrightarrow \longleftrightarrow ⇔ ⟺ ↔",
        "<==": r"<== \Leftarrow \Longleftarrow \impliedby \because ⇐ ⟸ ∵",
    }
)

SIGNS = _spellings(
    {
        "-": "- − – —",
        "*": r"\cdot \times \centerdot \bullet \cdotp · × ⋅ ∙ •",
        "star": r"* \ast \star ∗",
        "/": r"/ \div \slash ÷ ∕ ⁄",
        "^": "^ **",
        "'": r"' \prime ′ ’",
        "|": r"| \mid \vert \lvert \rvert \| \textbar \shortmid \vrule ∣",
        "(": r"( \lparen \lgroup",
        ")": r") \rparen \rgroup",
        "[": r"[ \lbrack",
        "]": r"] \rbrack",
        r"\{": r"\{ \lbrace",
        r"\}": r"\} \rbrace",
        "%": r"% \% ‰ \permil \textperthousand",
        ".": ". 。",
        r"\left": r"\left \mleft",
        r"\right": r"\right \mright",
        ":": r": \colon",
        "dots": r"... \dots \ldots \cdots \dotsb \dotsc \dotsm … ⋯",
        "infinity": r"\infty ∞",
        "integral": r"\int ∫",
        "sum": r"\sum ∑",
        "product": r"\prod ∏",
        "limit": r"\lim",
        "partial": r"\partial ∂",
        "to": r"-> \to \rightarrow \longrightarrow → ⟶",
        "down": r"\downarrow \searrow ↓",
        "up": r"\uparrow \nearrow ↑",
        "in": r"\in ∈",
        "not in": r"\notin ∉",
        "and": r"\land \cap \& ∩",
        "or": r"\lor \cup ∪",
        "wedge": r"\wedge ∧",
        "vee": r"\vee ∨",
        "for": r"\forall ∀",
        "circle": r"\circ \degree ° ∘",
        r"\lfloor": r"\lfloor ⌊",
        r"\rfloor": r"\rfloor ⌋",
        r"\lceil": r"\lceil ⌈",
        r"\rceil": r"\rceil \urcorner \daleth ⌉ ⌝ ┐",
        r"\frac": r"\frac \dfrac \tfrac \cfrac \nicefrac \sfrac",
        r"\binom": r"\binom \dbinom \tbinom",
        "\\\\": r"\\ \cr \newline",
    }
)

FUNCTIONS = {
    **{name: name for name in each("exp sqrt root abs floor min max sin cos tan sinh cosh tanh erf erfc Ei")},
    **{name: name for name in each("median mode percentile Re Im LambertW uppergamma lowergamma lerchphi")},
    "erfcinv": "erfcinv",
    **_spellings(
        {
            "log": "log ln Ln Log LN",
            "exp": "EXP",
            "sqrt": "SQRT",
            "floor": "Int",
            "ceiling": "ceiling ceil",
            "atan": "atan arctan",
            "Pr": "Pr Prob prob",
            "Var": "Var var VAR",
            "Cov": "Cov cov COV",
            "SD": "SD sd Std StDev",
            "min": "Min",
            "max": "Max",
            "median": "Median",
            "mode": "Mode",
            "E": "mean Esp",
            "binomial": "binomial",
            "indicator": "indicator",
        }
    ),
}

KEYWORDS = _spellings(
    {
        "and": "and with where",
        "or": "or",
        "for": "for if when whenever provided under assuming let Let suppose Suppose If Given",
        "otherwise": "otherwise else elsewhere",
        "given": "given",
        "infinity": "inf oo infinity infty",
        "limit": "lim",
        "sum": "sum",
        "product": "prod",
        "integral": "int",
        "last": "last",
    }
)
ARROW_WORDS = _spellings({"=>": "so hence thus therefore implies then", "<=>": "iff", "<==": "since because"})
# Asset share, account value, cash value and the like: each is one letter, and no product.
PAIRS = frozenset(each("AS AV BV CF CV DB FV"))
SHORT_WORDS = frozenset(each("the all any are age law udd cfm net PV"))
# Among words these are words, and among letters they are products.
LITTLE_WORDS = frozenset(each("is of to by an in at as on de De"))
UNITS = frozenset(
    each("""year years yrs month months week weeks day days lives deaths dollars per annum euro euros pesos
    reais pounds USD EUR GBP CHF años anos ans années anni Jahre 元 年 岁""")
)
# These join statements only inside \text, since elsewhere their letters could be factors.
IN_OTHER_LANGUAGES = _spellings(
    {
        "for": "para pour für fuer si se falls wenn cuando quando lorsque 当 若",
        "where": "donde onde où dove wobei con com avec mit 其中",
        "and": "y e et und",
        "or": "o ou oder",
        "otherwise": "sinon sonst altrimenti o.w. o/w e.o.c. c.c. 其他",
    }
)

ACCENTS = _spellings(
    {
        "bar": "\\bar \\Bar \\overline \\widebar \u0304 \u0305",
        "ddot": '\\ddot \\Ddot \\" \u0308',
        "ring": "\\mathring \\r \u030a",
        "hat": "\\hat \\widehat \u0302",
        "tilde": "\\tilde \\widetilde \u0303",
        "dot": "\\dot \u0307",
        "script": "\\script",  # only on L and D, the random numbers of survivors and of deaths
    }
)

# Widths of space, in eighteenths of an em. Blanks in the source, which TeX ignores, count as BLANK.
BLANK, THIN, QUAD = 1, 3, 18
SPACES = {
    **dict.fromkeys((r"\,", r"\thinspace", "\u2009", "\u202f"), THIN),
    **dict.fromkeys((r"\:", r"\>", r"\medspace"), 4),
    **dict.fromkeys((r"\;", r"\thickspace"), 5),
    **dict.fromkeys(("\\ ", "\\\n", "\\\t", "\\\r", "~", r"\space"), 6),
    **dict.fromkeys((r"\enspace", r"\enskip"), 9),
    **dict.fromkeys((r"\quad", r"\qquad", r"\hfill", "\u2003"), QUAD),
}

# These change how a formula looks, and never what it says.
SILENT = frozenset(
    each(r"""\! \/ \negthinspace \negmedspace \negthickspace
    \displaystyle \textstyle \scriptstyle \scriptscriptstyle \limits \nolimits
    \nonumber \notag \big \Big \bigg \Bigg \bigl \Bigl \biggl \Biggl \bigr \Bigr \biggr \Biggr \bigm \Bigm
    \middle \rm \bf \it \sf \cal \tiny \scriptsize \footnotesize \small \normalsize \large \Large \LARGE
    \huge \Huge \strut \mathstrut \allowbreak \relax \protect \qed \qedhere \square \blacksquare \Box
    \checkmark \$ $ \( \) \[ \] \pounds \textsterling \euro \texteuro £ € ¥ ₹ ∎ □""")
)
TEXT_COMMANDS = frozenset(
    each(
        r"""\text \textrm \textit \textbf \textsf \texttt \textnormal \textup \emph \mbox \hbox
        \operatorname \qq"""
    )
)

SUBSCRIPTS = dict(zip("0123456789+-=()aehijklmnoprstuvxy", "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓᵧ", strict=True))
SUPERSCRIPTS = dict(zip("0123456789+-()ijkmnrstuxy", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁱʲᵏᵐⁿʳˢᵗᵘˣʸ", strict=True))
# A subscript in small characters, with the few signs that have no small form: ₂.₅, [₆₀]₊₁, ₄₀:₂₀⌉.
_SMALL = "[{}]".format("".join(SUBSCRIPTS.values()))
_PART = rf"(?:{_SMALL}|\[{_SMALL}+\]|(?<=[₀-₉])\.(?=[₀-₉]))+"
SMALL_SUBSCRIPT = rf"(?!\.){_PART}(?:\|{_PART})?(?::{_PART}⌉?)*"

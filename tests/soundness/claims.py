"""Generated claims: true ones of every family, their combinations, and mutations of them.

X and Y stand for ages, T and U for durations, N for a whole number, and J for a decrement.
"""

import random
import re
from typing import NamedTuple

YEAR, LESS = r"0 \le t \le 1", r"0 \le t < 1"
SINGLY = "UDD in single decrement tables"

TRUE = {
    (): r"""
        {}_{T}p_{X} = 1 - {}_{T}q_{X}
        {}_{T+U}p_{X} = {}_{T}p_{X} \cdot {}_{U}p_{X+T}
        {}_{U|T}q_{X} = {}_{U}p_{X} - {}_{U+T}p_{X}
        {}_{U|T}q_{X} = \frac{l_{X+U} - l_{X+U+T}}{l_{X}}
        {}_{T}q_{X} = \int_0^{T} {}_rp_{X}\,\mu_{X+r}\,dr
        {}_{T}p_{X} = \exp\left(-\int_0^{T} \mu_{X+r}\,dr\right)
        S_{X}(T) = \frac{S_0(X+T)}{S_0(X)}
        f_{X}(T) = {}_{T}p_{X} \cdot \mu_{X+T}
        \frac{d}{dt}\,{}_tp_{X} = -{}_tp_{X}\,\mu_{X+t}
        \frac{d}{dx}\,{}_{T}p_x = {}_{T}p_x \cdot (\mu_x - \mu_{x+T})
        d_{X} = l_{X} - l_{X+1}
        L_{X} = l_{X+1} + \int_0^1 r\,l_{X+r}\,\mu_{X+r}\,dr
        m_{X} = \frac{d_{X}}{L_{X}}
        {}_{N}q_{X} = \sum_{h=0}^{N-1} {}_{h|}q_{X}
        {}_{N}p_{X} = \prod_{h=0}^{N-1} p_{X+h}
        \mathring{e}_{X} = \int_0^\infty r\,{}_rp_{X}\,\mu_{X+r}\,dr
        \mathring{e}_{X} = \mathring{e}_{X:\overline{N}|} + {}_{N}p_{X} \cdot \mathring{e}_{X+N}
        e_{X} = p_{X} \cdot (1 + e_{X+1})
        e_{X:\overline{N}|} = \sum_{h=1}^{N} {}_hp_{X}
        E[T_{X}^2] = 2\int_0^\infty r\,{}_rp_{X}\,dr
        E[K_{X}^2] = \sum_{h=1}^{\infty} (2h-1)\,{}_hp_{X}
        \mathrm{Var}(K_{X}) = 2\sum_{h=1}^{\infty} h\,{}_hp_{X} - e_{X} - (e_{X})^2
        E[\min(T_{X}, N)] = \int_0^{N} {}_rp_{X}\,dr
        \Pr[K_{X} = N] = {}_{N}p_{X} - {}_{N+1}p_{X}
        \Pr[U < T_{X} \le U+T] = {}_{U|T}q_{X}
        \frac{d}{dx}\mathring{e}_x = \mu_x\,\mathring{e}_x - 1
        e_{X} \le \mathring{e}_{X}
        \mathring{e}_{X} \le 1 + \mathring{e}_{X+1}
        {}_{T+U}p_{X} \le {}_{T}p_{X}
        {}_{T}q_{X} \le \int_0^{T} \mu_{X+r}\,dr
        m_{X} \ge q_{X}
        A_{X} < \bar{A}_{X}
        \bar{A}_{X} > v^{\mathring{e}_{X}}
        {}^2A_{X} \ge (A_{X})^2
        \mathring{e}_{X} > 0
        L_{X} \le l_{X}
        {}_{U|T}q_{X} \le {}_{T}q_{X+U}
        A_{X} = 1 - d \cdot \ddot{a}_{X}
        \bar{A}_{X} = 1 - \delta \cdot \bar{a}_{X}
        \ddot{a}_{X} = 1 + v \cdot p_{X} \cdot \ddot{a}_{X+1}
        A_{X} = v \cdot \ddot{a}_{X} - a_{X}
        A_{X:\overline{N}|} = A^1_{X:\overline{N}|} + {}_{N}E_{X}
        A_{X} = A^1_{X:\overline{N}|} + {}_{N}E_{X} \cdot A_{X+N}
        a_{X:\overline{N}|} = \ddot{a}_{X:\overline{N}|} - 1 + {}_{N}E_{X}
        {}_{N|}\ddot{a}_{X} = \ddot{a}_{X} - \ddot{a}_{X:\overline{N}|}
        \bar{a}_{X:\overline{N}|} = \int_0^{N} v^r\,{}_rp_{X}\,dr
        {}^2A_{X} = v^2 \cdot q_{X} + v^2 \cdot p_{X} \cdot {}^2A_{X+1}
        A_{X}^{(2)} = 1 - d^{(2)} \cdot \ddot{a}_{X}^{(2)}
        P_{X} = \frac{1}{\ddot{a}_{X}} - d
        {}_{N}V_{X} = 1 - \frac{\ddot{a}_{X+N}}{\ddot{a}_{X}}
        A_{X} \le \bar{A}_{X}
        a_{X} \le \bar{a}_{X}
        {}_{T}p_{x:y} = {}_{T}p_x \cdot {}_{T}p_y
        {}_{T}p_{\overline{xy}} = {}_{T}p_x + {}_{T}p_y - {}_{T}p_{xy}
        {}_{T}q_{\overset{1}{x}y} + {}_{T}q_{x\overset{1}{y}} = {}_{T}q_{xy}
        {}_{T}q_{\overset{1}{x}y} + {}_{T}q_{\overset{2}{x}y} = {}_{T}q_x
        \ddot{a}_{\overline{xy}} = \ddot{a}_x + \ddot{a}_y - \ddot{a}_{xy}
        \mathring{e}_{xy} \le \mathring{e}_x
        {}_{T+U}p_{[x]} = {}_{T}p_{[x]} \cdot {}_{U}p_{[x]+T}
        e_{[x]} = p_{[x]} \cdot (1 + e_{[x]+1})
        \sqrt{(t - u)^2} = |t - u|
        \ln(e^{t} \cdot (u + 1)^2) = t + 2\ln(u + 1)
        \sum_{h=1}^{N} h = \frac{(N)^2 + N}{2}
        \int_{U}^{T} r\,dr = \frac{(T)^2 - (U)^2}{2}
        e^{-t} \ge 1 - t
    """,
    ("UDD", YEAR): r"""
        {}_tq_{X} = t \cdot q_{X}
        l_{X+t} = (1-t) \cdot l_{X} + t \cdot l_{X+1}
        {}_{1-t}q_{X+t} = \frac{(1-t) \cdot q_{X}}{1 - t \cdot q_{X}}
        {}_{N+t}p_{X} = {}_{N}p_{X} \cdot (1 - t \cdot q_{X+N})
        \mathring{e}_{X} = e_{X} + \frac{1}{2}
        \mathrm{Var}(T_{X}) = \mathrm{Var}(K_{X}) + \frac{1}{12}
        \delta \cdot \bar{A}_{X} = i \cdot A_{X}
        m_{X} = \frac{q_{X}}{1 - q_{X}/2}
        q_{\overset{1}{x}y} = q_x \cdot (1 - q_y/2)
    """,
    ("UDD", LESS): r"""
        {}_tp_{X} \cdot \mu_{X+t} = q_{X}
        \mu_{X+t} \ge q_{X}
    """,
    ("CFM", LESS): r"""
        {}_tp_{X} = (p_{X})^t
        \mu_{X+t} = -\ln p_{X}
        {}_tq_{X} \ge t \cdot q_{X}
        m_{X} = \mu_{X+t}
    """,
    ("Balducci", LESS): r"""
        {}_{1-t}q_{X+t} = (1-t) \cdot q_{X}
        \mu_{X+t} = \frac{q_{X}}{1 - (1-t) \cdot q_{X}}
        {}_tq_{X} \ge t \cdot q_{X}
    """,
    ("select period 2",): r"""
        q_{[x]+2} = q_{x+2}
        {}_3p_{[x]} = p_{[x]} \cdot p_{[x]+1} \cdot p_{x+2}
        l_{[x]+1} \cdot p_{[x]+1} = l_{x+2}
        e_{[x]+1} = p_{[x]+1} \cdot (1 + e_{x+2})
    """,
    ("2 decrements",): r"""
        {}_{T}q_{X}^{(\tau)} = {}_{T}q_{X}^{(1)} + {}_{T}q_{X}^{(2)}
        {}_{T}p_{X}^{(\tau)} = {}_{T}p_{X}'^{(1)} \cdot {}_{T}p_{X}'^{(2)}
        {}_{T}q_{X}^{(J)} = \int_0^{T} {}_rp_{X}^{(\tau)}\,\mu_{X+r}^{(J)}\,dr
        {}_{T+U}q_{X}^{(J)} = {}_{T}q_{X}^{(J)} + {}_{T}p_{X}^{(\tau)} \cdot {}_{U}q_{X+T}^{(J)}
        \mu_{X}^{(\tau)} = \mu_{X}^{(1)} + \mu_{X}^{(2)}
        d_{X}^{(J)} = l_{X}^{(\tau)} \cdot q_{X}^{(J)}
        {}_{T}q_{X}'^{(J)} \ge {}_{T}q_{X}^{(J)}
        {}_{T}p_{X}'^{(J)} \ge {}_{T}p_{X}^{(\tau)}
        {}_{\infty}q_{X}^{(1)} + {}_{\infty}q_{X}^{(2)} = 1
    """,
    ("2 decrements", "UDD", YEAR): r"""
        {}_tq_{X}^{(J)} = t \cdot q_{X}^{(J)}
        p_{X}'^{(J)} = (p_{X}^{(\tau)})^{q_{X}^{(J)}/q_{X}^{(\tau)}}
    """,
    ("2 decrements", "CFM", YEAR): r"""
        {}_tq_{X}^{(J)} \cdot q_{X}^{(\tau)} = q_{X}^{(J)} \cdot {}_tq_{X}^{(\tau)}
        {}_tp_{X}'^{(J)} = (p_{X}'^{(J)})^t
    """,
    ("2 decrements", SINGLY, YEAR): r"""
        q_{X}^{(1)} = q_{X}'^{(1)} \cdot (1 - q_{X}'^{(2)}/2)
        {}_tq_{X}'^{(J)} = t \cdot q_{X}'^{(J)}
    """,
    (r"\mu_x = 0.5",): r"""
        {}_{T}p_{X} = e^{-0.5 \cdot (T)}
        \mathrm{Var}(T_{X}) = 4
        \bar{a}_{X} = \frac{1}{0.5 + \delta}
    """,
    (r"l_x = 6 - x, 0 \le x \le 6",): r"""
        \mathring{e}_{X} = \frac{6 - (X)}{2}
        \mu_{X} = \frac{1}{6 - (X)}
        {}_{T}q_{X} = \min\left(1, \frac{T}{6 - (X)}\right)
    """,
    (r"S_0(t) = 16(t+2)^{-4}",): r"""
        \mu_{X} = \frac{4}{X + 2}
        \mathring{e}_{X} = \frac{X + 2}{3}
    """,
    (r"\mu_x = 0.1 \cdot 2^x",): r"""
        {}_{T}p_{X} = \exp\left(-\frac{0.1 \cdot 2^{X}}{\ln 2} \cdot (2^{T} - 1)\right)
        \mu_{X+1} \ge \mu_{X}
    """,
    ("q_{1} = 0.2", "q_{2} = 0.5"): r"""
        {}_2p_{1} = 0.4
        e_{1} = 1.2 + 0.4 \cdot e_{3}
        {}_{1.5}p_{1} \ge 0.4
    """,
}
SLOTS = {
    "X": ["x", "x", "x", "x+1", "1", "2", "y"],
    "T": ["t", "t", "t", "1", "2", "0.5", "n", "2t"],
    "U": ["u", "u", "1", "0.25", "k"],
    "N": ["n", "n", "2", "3", "n+1"],
    "J": ["1", "2"],
}
MUTATIONS = [
    (r" \+ ", [" - "]),
    (r" - ", [" + "]),
    (r"(?<=[\w}])\+(?=\w)", ["-", "+1+"]),
    (r"\+[1tunr]\b", ["", "+2"]),
    (r"-1\b", ["", "+1"]),
    (r" \\cdot ", [" + "]),
    (r"(?<![a-z])p(?=_)", ["q"]),
    (r"(?<![a-z])q(?=_)", ["p"]),
    (r"_\{h=0\}", ["_{h=1}"]),
    (r"_\{h=1\}", ["_{h=0}", "_{h=2}"]),
    (r"\\int_0", [r"\int_1"]),
    (r"\^\{?\\infty\}?", ["^{n}", "^{3}"]),
    (r"'", [""]),
    (r"(?<!')\^\{\(1\)\}", ["^{(2)}", r"^{(\tau)}"]),
    (r"(?<=q_\{x\})\^\{\((?=\d)", ["'^{("]),
    (r"\\ddot\{a\}", ["a", r"\bar{a}"]),
    (r"\\bar\{A\}", ["A"]),
    (r"\\mathring\{e\}", ["e"]),
    (r"\[x\]", ["x"]),
    (r"(?<![a-z\\])t(?![a-z])(?!\})", ["u"]),
    (r"(?<=\{)x(?=[}+])", ["y", "x+1", "x+0.5"]),
    (r"(?<![\w.(])2(?![\w.])", ["3", "1"]),
    (r" = ", [r" \le ", r" \ge ", " < ", " > "]),
    (r"\\le(?= )", [r"\ge", "<", "="]),
    (r"\\ge(?= )", [r"\le", ">", "="]),
]
SWAPS = {
    "UDD": "CFM",
    "CFM": "Balducci",
    "Balducci": "UDD",
    SINGLY: "UDD",
    LESS: YEAR,
    YEAR: r"0 \le t \le 2",
}
TEMPLATES = [(given, line.strip()) for given, lines in TRUE.items() for line in lines.strip().splitlines()]


class Claim(NamedTuple):
    given: tuple[str, ...]
    text: str
    true: bool  # False where it may be either


def filled(template, chance):
    for slot, choices in SLOTS.items():
        template = re.sub(rf"(?<![A-Za-z]){slot}(?![A-Za-z_])", chance.choice(choices), template)
    return template


def _combined(given, text, chance):
    """The same change made to both sides, or another true equation added on."""
    others = [line for needs, line in TEMPLATES if needs == given and is_plain_equation(line)]
    if not (others and is_plain_equation(text)):
        return text
    (a, b), (c, d) = text.split(" = "), filled(chance.choice(others), chance).split(" = ")
    a, b, c, d = (rf"\left({side}\right)" for side in (a, b, c, d))
    return chance.choice(
        [
            f"{a} + {c} = {b} + {d}",
            rf"{a} \cdot {d} = {b} \cdot {c}",
            f"{a} - {b} = 0",
            f"{a}^2 = {b}^2",
            f"{b} = {a}",
        ]
    )


def is_plain_equation(text):
    return text.count(" = ") == 1 and "Pr" not in text


def claim(seed):
    chance = random.Random(seed)
    given, template = TEMPLATES[seed % len(TEMPLATES)]
    text = filled(template, chance)
    if chance.random() < 0.25:
        text = _combined(given, text, chance)
    if chance.random() < 0.25:
        return Claim(given, text, True)
    loose = [n for n, words in enumerate(given) if "decrements" not in words]
    if loose and chance.random() < 0.35:
        n = chance.choice(loose)
        swapped = (SWAPS[given[n]],) if given[n] in SWAPS and chance.random() < 0.5 else ()
        return Claim(given[:n] + swapped + given[n + 1 :], text, False)
    for _ in range(chance.choice((1, 1, 1, 2))):
        places = [(match, choices) for pattern, choices in MUTATIONS for match in re.finditer(pattern, text)]
        if places:
            match, choices = chance.choice(places)
            text = text[: match.start()] + chance.choice(choices) + text[match.end() :]
    return Claim(given, text, False)

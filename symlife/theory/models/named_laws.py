"""Laws of mortality by name. Each stands for the givens beside it, and nothing else knows the names."""

from __future__ import annotations

from symlife.records import record


@record
class NamedLaw:
    name: str
    aliases: tuple[str, ...]
    givens: tuple[str, ...]


LAWS = (
    NamedLaw(
        "constant force", ("exponential", "constant force at all ages", "constant forces"), (r"\mu_x = \mu",)
    ),
    NamedLaw("De Moivre", ("demoivre", "DML", "uniform"), (r"l_x = l_0 (1 - x/\omega), 0 \le x \le \omega",)),
    NamedLaw(
        "generalised De Moivre",
        ("generalized De Moivre", "modified De Moivre", "beta"),
        (r"S_0(x) = (1 - x/\omega)^{\alpha}, 0 \le x \le \omega",),
    ),
    NamedLaw("Gompertz", (), (r"\mu_x = B c^x", "c > 1")),
    NamedLaw("Makeham", ("Gompertz-Makeham",), (r"\mu_x = A + B c^x", "c > 1")),
    NamedLaw("second Makeham", ("Makeham II", "Makeham's second"), (r"\mu_x = A + H x + B c^x", "c > 1")),
    NamedLaw("linear force", ("linear hazard",), (r"\mu_x = a + b x",)),
    NamedLaw("Weibull", (), (r"\mu_x = a x^b",)),
    NamedLaw("Lomax", ("Pareto",), (r"S_0(x) = \left(\frac{\theta}{\theta + x}\right)^{\alpha}",)),
    NamedLaw("log-logistic", (), (r"S_0(x) = \frac{1}{1 + (x/\theta)^{\beta}}",)),
    NamedLaw(
        "gamma distribution",
        ("gamma",),
        (r"f_0(t) = \frac{\lambda^{\alpha} t^{\alpha - 1} e^{-\lambda t}}{\Gamma(\alpha)}",),
    ),
    NamedLaw("Erlang", (), (r"f_0(t) = \lambda^2 t e^{-\lambda t}",)),
    NamedLaw(
        "lognormal",
        ("log-normal",),
        (r"f_0(t) = \frac{1}{t \sigma \sqrt{2 \pi}} \exp(-\frac{(\ln(t) - \theta)^2}{2 \sigma^2})",),
    ),
    NamedLaw(
        "gamma-Gompertz",
        (),
        (r"\mu_x = \frac{a e^{b x}}{1 + \frac{a \gamma}{b} (e^{b x} - 1)}", r"a \gamma < b"),
    ),
    NamedLaw("Perks", (), (r"\mu_x = \frac{A + B c^x}{1 + D c^x}", "c > 1")),
    NamedLaw("Beard", (), (r"\mu_x = \frac{B e^{b x}}{1 + C e^{b x}}",)),
    NamedLaw("Kannisto", (), (r"\mu_x = \frac{a e^{b x}}{1 + a e^{b x}}",)),
    NamedLaw("Siler", (), (r"\mu_x = a_1 e^{-b_1 x} + a_2 + a_3 e^{b_3 x}",)),
    NamedLaw("Thiele", (), (r"\mu_x = a_1 e^{-b_1 x} + a_2 e^{-b_2 (x - c)^2 / 2} + a_3 e^{b_3 x}",)),
    NamedLaw(
        "Heligman-Pollard",
        (),
        (
            r"q_x = 1 - \frac{1}{1 + A^{(x + B)^C} + G H^x + D \cdot "
            r"\begin{cases} 0 & x = 0 \\ \exp(-E \cdot (\ln x - \ln F)^2) & x > 0 \end{cases}}"
            r", x = 0, 1, \ldots",
            "H > 1",
        ),
    ),
)

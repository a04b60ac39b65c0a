"""Models that a text describes in words, by its intensities or by a matrix."""

import pytest

import symlife

STAYS = r"$${}_tp_x^{00} = \exp\left(-\int_0^t (\mu_{x+u}^{01} + \mu_{x+u}^{02})\,du\right)$$"
RECOVERY = "The states are healthy (0), sick (1) and dead (2), and a sick life may recover."
RATES = r"A life falls ill at the rate $\mu^{01} = 0.03$ and dies at the rate $\mu^{02} = 0.04$."
MATRIX = r"The yearly transition matrix is $P = \begin{pmatrix} 0.7 & 0.3 \\ 0.4 & 0.6 \end{pmatrix}$."
THIELE = (
    r"$$\frac{d}{dt}{}_tV^{(1)} = \delta\,{}_tV^{(1)} %s B"
    r" - \mu_{x+t}^{10}({}_tV^{(0)} - {}_tV^{(1)}) - \mu_{x+t}^{12}(S - {}_tV^{(1)})$$"
)


@pytest.mark.parametrize(
    ("opening", "claim", "expected"),
    [
        ("In the permanent disability model,", STAYS, "proved"),
        (RECOVERY, STAYS, "refuted"),
        ("![The model](model.png)", STAYS, "proved"),
        ("![The model](model.png)", r"$${}_tp_x^{01} = {}_tp_x^{02}$$", "undecided"),
        (f"{RATES} There is no recovery.", "Hence ${}_5p_x^{00} = 0.7047$.", "rounded"),
        (f"{RATES} There is no recovery.", "Hence ${}_5p_x^{00} = 0.7408$.", "refuted"),
        (RATES, "Hence ${}_5p_x^{00} = 0.7408$.", "undecided"),  # the ill may recover
        (MATRIX, "Hence ${}_2p_x^{01} = 0.39$.", "proved"),
        (MATRIX, "Hence ${}_2p_x^{01} = 0.21$.", "refuted"),
        (RECOVERY, THIELE % "-", "proved"),
        (RECOVERY, THIELE % "+", "refuted"),
        ("Interest is at $i = 0.05$.", r"Also $\sum_j {}_tp_x^{ij} = 1$.", "proved"),
    ],
)
def test_the_last_line(opening, claim, expected, tmp_path):
    (tmp_path / "notes.md").write_text(f"{opening}\n\n{claim}\n", encoding="utf-8")
    steps = symlife.check_file(tmp_path / "notes.md").steps
    assert [step.verdict for step in steps if step.place.line == 3] == [expected]

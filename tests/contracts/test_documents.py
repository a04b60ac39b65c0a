"""Recursions in documents, and the worked solutions of contracts."""

import pytest

import symlife


def verdicts(tmp_path, text, name="notes.md"):
    (path := tmp_path / name).write_text(text, encoding="utf-8")
    return [str(step.verdict) for step in symlife.check_file(path).steps]


@pytest.mark.parametrize(
    ("formula", "found"),
    [
        (r"({}_tV + G_t - e_t)(1+i) = q_{[x]+t}\,b_{t+1} + p_{[x]+t}\,{}_{t+1}V", ["proved"]),
        (r"V'(t) = \delta_t V(t) + \pi(t) - \mu_{x+t}\,(S_t + E_t - V(t))", ["proved"]),
        (r"({}_kV + P)(1+i) = q_{x+k}\,(b + {}_{k+1}V) + p_{x+k}\,{}_{k+1}V", ["proved"]),
        (r"({}_kV + P)(1+i) = q_{x+k}\,S + {}_{k+1}V", ["refuted"]),
    ],
)
def test_a_recursion_is_a_claim_about_a_general_contract(tmp_path, formula, found):
    assert verdicts(tmp_path, f"The recursion is\n\n$${formula}.$$\n") == found


def test_a_step_of_eulers_method_is_not_refuted(tmp_path):
    step = r"{}_{t+h}V - {}_tV = h\,(\delta\,{}_tV + P - \mu_{x+t}\,(S - {}_tV))"
    assert "refuted" not in verdicts(tmp_path, f"For a small step,\n\n$${step}.$$\n")


def test_a_formula_is_about_the_contract_that_the_text_describes(tmp_path):
    text = "Take a fully discrete whole life insurance of 5,000 on (40). Then\n\n"
    assert verdicts(tmp_path, text + r"$${}_{10}V = 5000 A_{50} - P \ddot{a}_{50}.$$") == ["proved"]


@pytest.mark.parametrize(
    ("find", "more", "reason"),
    [
        ("G", ["initial expenses 0.5 G + 20", "renewal expenses 2"], "the equivalence principle"),
        ("P", ["premium in year k = 1.03^{k-1} P"], "the equivalence principle"),
        ("Var(L_0)", [], "linear in the discounted benefit"),
        (r"\Pr[L_0 > 0]", [], "on death in the first"),
    ],
)
def test_a_solution_is_an_examiners_and_passes_the_checker(tmp_path, find, more, reason):
    answer = symlife.solve(find, ["5-year endowment insurance of 1000 on (70)", "i = 0.05", *more], "SULT")
    assert reason in " ".join(str(answer).split())
    found = verdicts(tmp_path, answer.latex(standalone=True), "solution.tex")
    assert {"proved", "rounded"} <= set(found) <= {"proved", "rounded", "given"}

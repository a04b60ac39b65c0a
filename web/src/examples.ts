/** Each view opens on the first of its examples. */

import answer from "../examples/answer.md";
import decrements from "../examples/decrements.md";
import insurance from "../examples/insurance.tex";
import lecture from "../examples/lecture.tex";
import type { Law, Notes, Problem } from "./protocol";

export type Examples<W> = Record<string, W>;

/** Notes with no name are taken as LaTeX or Markdown by their look, so that either can be pasted in. */
export const NOTES: Examples<Notes> = {
  "Lecture notes with two slips": { name: "", text: lecture },
  "A student’s answer": { name: "", text: answer },
  "Insurances, with the author’s macros": { name: "", text: insurance },
  "Multiple decrements": { name: "", text: decrements },
  "An empty page": { name: "", text: "" },
};

const problem = (given: string[], find: string[], table = ""): Problem => ({
  given,
  find,
  table,
  data: "",
  options: "",
});

export const PROBLEMS: Examples<Problem> = {
  "Fractional ages": problem(["3p80 = 0.6", "2p81 = 0.7", "UDD"], ["0.5q80.25"]),
  "An annuity from a table": problem(["i = 0.05"], ["\\ddot{a}_{65:\\angl{10}}"], "SULT"),
  "A select life": problem([], ["2|3q[60]+1"], "SSSM"),
  "A variance under a constant force": problem(
    ["mu(x) = 0.04", "delta = 0.06"],
    ["\\bar{A}_x", "Var(v^{T_x})"],
  ),
  "Two decrements": problem(["\\mu_x^{(1)} = 0.01", "\\mu_x^{(2)} = 0.04"], ["{}_{10}q_x^{(1)}"]),
  "A premium with expenses": problem(
    ["20-year term insurance of 100000 on (40)", "initial expenses 0.5 G + 200", "i = 0.05"],
    ["G"],
    "SULT",
  ),
  "Disability, in three states": problem(
    ["\\mu_x^{01} = 0.02", "\\mu_x^{02} = 0.01", "\\mu_x^{12} = 0.05"],
    ["{}_{10}p_x^{01}"],
  ),
  "An empty problem": problem([], []),
};

export const LAWS: Examples<Law> = {
  "A limiting age of 120": { model: ["S0(t) = sqrt(1 - t/120)", "0 <= t <= 120"], age: "" },
  "Gompertz’s law at 60": { model: ["mu(x) = 0.0003*1.07^x"], age: "60" },
  "Makeham’s law in letters": { model: ["mu(x) = A + B*c^x", "c > 1"], age: "" },
  "A heavy tail": { model: ["S0(t) = 8(t+2)^{-3}"], age: "" },
  "Two decrements": {
    model: ["\\mu_x^{(1)} = 1/(100 - x)", "\\mu_x^{(2)} = 0.02", "0 <= x < 100"],
    age: "40",
  },
  "Disability, in three states": {
    model: ["\\mu_x^{01} = 0.02", "\\mu_x^{02} = 0.01", "\\mu_x^{12} = 0.05"],
    age: "",
  },
  "Not a survival model": { model: ["S0(t) = (1 + 2t) e^{-t}"], age: "" },
};

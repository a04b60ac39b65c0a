"""The author's text with its signs marked, for verdicts that are set by hand."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

from symlife import Step, Verdict
from symlife.documents.sources.config import Config
from symlife.documents.sources.files import Library
from symlife.documents.sources.manuscript import manuscript
from symlife.notation import parse
from symlife.render.webpage import webpage
from symlife.steps import Unchecked

MARKDOWN = r"""# Sums

It is **plain** that $p_x$ + $q_x$ = 1, and cost = <script>alert(1)</script> \<b> &lt;i&gt;.

| $x$ | $q_x$ |
|--|--|
| 60 | 0.1 |

# Means

1. So
   $$e_x &= \sum_{k=0}^{\infty} {}_kp_x \\ &= 1 + \foo{<u>}$$
"""
LATEX = r"""\section{Sums}
It is \textbf{plain} that $p_x + q_x = 1$, and cost = $\text{<b> <i>}$.

\begin{tabular}{cc} $x$ & $q_x$ \\ \hline 60 & 0.1 \\ \end{tabular}
\section{Means}
\begin{enumerate}\item[1.] So
\begin{align} e_x &= \sum_{k=0}^{\infty} {}_kp_x \\ &= 1 + \foo{<u>} \end{align}\end{enumerate}
"""


def page(folder, name, text):
    document = Library({folder / name: text}).read(folder / name, Config(folder))
    shown = manuscript(document)
    right, words, wrong, carried = (sign for sign in shown.signs() if sign.source[sign.column - 1] == "=")
    sides = parse("e_x"), "=", parse(r"\sum_{k=0}^{\infty} {}_kp_x")
    steps = [
        Step(parse("p_x + q_x"), "=", parse("1"), Verdict.PROVED, place=right),
        Step(*sides, Verdict.REFUTED, place=wrong),
        Step(*sides, Verdict.CONDITIONAL, place=carried, follows=wrong),
    ]
    return webpage("Notes", [], steps, [Unchecked(words, "cost = <b>", "it is in words")], [shown])


@pytest.mark.parametrize("name, text", [("notes.md", MARKDOWN), ("notes.tex", LATEX)])
def test_the_text_is_shown_in_its_order_and_stays_text(tmp_path, name, text):
    main = page(tmp_path, name, text).partition("<main>")[2]
    assert re.findall(r'class="sign (\w+)"', main) == ["proved", "unchecked", "refuted", "conditional"]
    assert "<b>plain</b>" in main
    assert "<td>60</td><td>0.1</td>" in main
    assert not re.search("<script|<i>|<u>|<b> |Not shown", main)
    words = html.unescape(
        re.sub(r"<article.*?</article>|<math.*?</math>|<[^>]*>", " ", main, flags=re.DOTALL)
    )
    assert re.search(r"Sums\s+It is\s+plain\s+that.*cost.*60\s+0\.1\s+Means\s+1\.\s+So", words, re.DOTALL)
    assert "|" not in words
    first = re.search(r'<article class="refuted" id="(\w+)"', main)[1]
    assert f'href="#{first}">go to the first mistake' in main


def test_a_step_with_no_sign_in_the_text_is_still_shown():
    assert '<article class="proved" id="card0">' in webpage(
        "", [], [Step(parse("1"), "=", parse("1"), Verdict.PROVED)]
    )


BROWSER = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
PROBE = """<iframe src="report.html" width="360" height="700"></iframe><pre></pre><script>
onload = () => {
  const page = frames[0].document;
  const shown = () => [...page.querySelectorAll("h2, table, article")].filter(a => a.offsetHeight)
    .map(a => a.className || a.tagName);
  const sum = page.querySelector(".display :is(munderover, msubsup)").children;
  const facts = {
    all: shown(),
    scripts: page.scripts.length,
    loaded: frames[0].performance.getEntriesByType("resource").length,
    typeset: sum[2].getBoundingClientRect().bottom <= sum[1].getBoundingClientRect().top,
    overflows: page.documentElement.scrollWidth > page.documentElement.clientWidth,
  };
  page.querySelector(".sign.proved").click();
  facts.opened = page.querySelector(":popover-open").className;
  page.querySelector("#problem").click();
  document.querySelector("pre").textContent = JSON.stringify({...facts, filtered: shown()});
};
</script>"""


@pytest.mark.skipif(BROWSER is None, reason="needs Chromium")
def test_the_page_in_a_narrow_browser(tmp_path):
    (tmp_path / "report.html").write_text(page(tmp_path, "notes.md", MARKDOWN), encoding="utf-8")
    (tmp_path / "probe.html").write_text(PROBE)
    flags = ["--headless", "--disable-background-networking", "--allow-file-access-from-files", "--dump-dom"]
    flags += [f"--user-data-dir={tmp_path / 'profile'}", *["--no-sandbox"] * (os.geteuid() == 0)]
    run = subprocess.run(
        [BROWSER, *flags, (tmp_path / "probe.html").as_uri()], capture_output=True, timeout=120
    )
    found = re.search(r"<pre>(.+?)</pre>", run.stdout.decode())
    assert found, run.stderr.decode()
    assert json.loads(found[1]) == {
        "all": ["H2", "TABLE", "H2", "refuted", "conditional"],
        "filtered": ["H2", "refuted", "conditional"],
        "opened": "proved",
        "scripts": 0,
        "loaded": 0,
        "typeset": True,
        "overflows": False,
    }

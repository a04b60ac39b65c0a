"""The chains that markup holds come out whole, and apart from each other."""

import pytest

from symlife import SymlifeError
from symlife.documents.sources.directives import table_of
from symlife.documents.sources.formulas import clauses, has_relation
from symlife.documents.sources.grids import data_in
from symlife.documents.sources.pieces import Begin, Directive, End, Formula, Grid, Heading, Words
from symlife.documents.sources.signs import signs_in
from symlife.notation import parse


def chains(document):
    formulas = [piece for piece in document.pieces if isinstance(piece, Formula) and not piece.unread]
    found = [clause.text for formula in formulas for clause in clauses(formula.text)]
    return [parse(text.string) for text in found if has_relation(text)]


def parsed(expected):
    return [parse(part) for part in expected.split(";") if part]


@pytest.mark.parametrize(
    "formula, expected",
    [
        (r"a &= b && \text{since } v = 1/w \\ &= c", "a = b = c; v = 1/w"),
        (r"a &= b \quad (v = 1/(1+i)) \\ &= c \quad [u = t] \\ &= d", "a = b = c = d; v = 1/(1+i); u = t"),
        (r"a &= b \\ & \text{let } u = x+t, w = t \\ &= c", "a = b = c; u = x+t; w = t"),
        (r"a &= b, \quad u = t \\ &= c", "a = b = c; u = t"),
        (r"a = 1, \quad u &= t \\ &= c", "a = 1; u = t = c"),
        (r"a &= b \\ \intertext{and so} &= c", "a = b = c"),
        (r"a = b \quad \text{(since } c = d \text{)} = f", "a = b = f; c = d"),
        (r"a = b \; (\because c = d) = f", "a = b = f; c = d"),
        (r"a = u \hspace{1cm} b = w \hfill c = 3 \;\; d = 4", "a = u; b = w; c = 3; d = 4"),
        (r"a = v \hspace{1cm} b", "a = v b"),
        (r"a = v \hspace{1pt} b = 2", "a = v b = 2"),
        (r"a = v^n \;\; p_x = 2", "a = v^n p_x = 2"),
        ("q_x = 0.1\nq_y = 0.2", "q_x = 0.1; q_y = 0.2"),
        (r"a = b \quad \cdots (3.1)", "a = b"),
        (r"a = b \;\;\; ---(1)", "a = b"),
        (r"a = \cancel{b} c", "a = b c"),
        (r"a &\approx b, \text{ where } z = 1 \\ &= c", r"a \approx b = c; z = 1"),
        (r"\blacktriangleright \rm{Net \ Ben.} = b \square", r"\text{Net Ben} = b"),
        (r"{\displaystyle a = b}", "a = b"),
        (r"\boxed{\textcolor{red}{a = b}}", "a = b"),
        (r"\bbox[yellow]{a = b}", "a = b"),
        (r"\underbrace{a = b}_{\text{note}}", "a = b"),
        (r"a = \alert{b} \pause \uncover<2->{= c}", "a = b = c"),
        (r"\left\{\begin{aligned} a &= b \\ c &= d \end{aligned}\right.", "a = b; c = d"),
        (r"\begin{cases} a = b \\ c = d \end{cases}", "a = b; c = d"),
    ],
)
@pytest.mark.parametrize("name", ["notes.md", "notes.tex"])
def test_a_display_is_cut_into_its_chains(read, name, formula, expected):
    assert chains(read(f"$$\n{formula}\n$$", name)) == parsed(expected)


@pytest.mark.parametrize(
    "text, expected",
    [
        ("$$\n[a + b](0.5) = 1\n$$", "[a + b](0.5) = 1"),
        ("So $$\na = b\n- c\n\n> d\n$$ and $u = 1$", "a = b - c > d; u = 1"),
        ("> $$\n> a = b\n> > c\n> $$", "a = b > c"),
        ("so $a = b\n+ c$", "a = b + c"),
        ("1. ```python\n   $x = 1$\n   ```\n\n$a = b$", "a = b"),
        ("1. Run\n   ```{r}\nd$x = d$y\n   ```\n\n$a = b$", "a = b"),
        ("<!-- one\n\n$a = 1$\n\n```\n-->\n$b = 2$", "b = 2"),
        ("<!-- one\n\n$a = 1$", "a = 1"),
        ("---\nheader-includes:\n  - \\newcommand{\\one}{b}\n---\n$a = \\one$", "a = b"),
        ("$$ a =\n\nSome words are here.\n\n$$b = c$$\n\nand so\n\n$$d = f$$", "b = c; d = f"),
        (
            "{math}`a = b`\n\n````{note}\n```{math}\n:label: one\nc = d\n\nf = g\n```\n````",
            "a = b; c = d; f = g",
        ),
        (":::{math}\na = b\n:::\n```{code-cell}\n$c = d$\n```", "a = b"),
        ('??? example "One"\n\n    ```\n    $a = 1$\n    ```\n\n    $b = 2$', "b = 2"),
        (r"\\(a = 1\\) and \\[ \\frac{a}{b} = c \\]", r"a = 1; \frac{a}{b} = c"),
        (r"$p\_x &lt; 1$", "p_x < 1"),
        ("pays $100 or $200, so $a=1$; 5$ and $b=2$, $ c = 3 $ and ($10) $d=4$", "a=1; b=2; c=3; d=4"),
        ("$1000 A = 3 $ then $g = 1$", "1000 A = 3; g = 1"),
        ("so $a$ + $b$ = 1, and 1 - $b$ = $a$ and 0 < $t$ < 1", "a + b = 1; 1 - b = a; 0 < t < 1"),
        ("$a$ = 0.9 x 0.8 = **0.72**.", r"a = 0.9 \times 0.8 = 0.72"),
        (r"It costs 1,000 × 0.3 = \$300 (and 2(3 + 4) = 14).", r"1000 \times 0.3 = 300; 2(3 + 4) = 14"),
        ("$t$ = 6 months, $x$ = 1, 2, 3, ages 20-30 = 5, n + 1 + 2 = 4, 0,5 + 1 = 1,5", ""),
        ("$i = 0.1$ - 10% a year, and $a = 1$ - $b = 2$", "i = 0.1; a = 1; b = 2"),
        ("$$a = b$$\n\n= 0.3\n\n= $c$", "a = b = 0.3 = c"),
        ("**Step 1** - $a = 1$, in year 1 - $b$ = 2, so 1 - $c = 3$", "a = 1; b = 2"),
        ("In 2020/21 = 5, and section 2.1 + 2.2 = 3 marks; so 1 + 2 = 3 – 1 and 1000 $A$ = 3", ""),
        ("| $a$ | = | $b$ |\n| $c$ | $= d$ |", "a = b; c = d"),
        ("$$a = b$$\nsince $c = d$, this is\n$$= f$$", "a = b = f; c = d"),
    ],
)
def test_markdown(read, text, expected):
    assert chains(read(text)) == parsed(expected)


@pytest.mark.parametrize(
    "text, name, reason",
    [
        ("$1 - `r q` = 0.7$", "notes.Rmd", "inline code"),
        (r"$1 - \Sexpr{q} = 0.7$", "notes.Rnw", "inline code"),
        ("~~$a = 2$~~", "notes.md", "struck out"),
        (r"\sout{$a = 2$}", "notes.tex", "struck out"),
        ("Type\n\n    $a = 2$", "notes.md", "indented as code"),
        (r"\begin{tikzpicture}[x=1cm]\node{$a = 2$};\end{tikzpicture}", "notes.tex", "picture"),
        ("$P = A$ + expenses", "notes.md", "runs on"),
        ("# When $a = 2$", "notes.md", "heading"),
        ("The premium = the cost", "notes.md", "outside any formula"),
        ("$a = 2\n\nand", "notes.tex", "outside any formula"),
    ],
)
def test_a_sign_that_is_no_step_has_its_place_and_reason(read, text, name, reason):
    document = read(text, name)
    (sign,) = signs_in(document.pieces)
    assert reason in sign.reason
    assert document.atlas.text(sign.origin, sign.origin + 1) == "="


@pytest.mark.parametrize(
    "text, count",
    [
        (r"$\sum_{k=0}^n \Pr[K > k] = E\left[X \mid T \le t\right]$", 1),
        (r"$f = \begin{cases} 1 & x < 1 \\ 0 & x \ge 1 \end{cases}$", 1),
        (r"$f(b = c$", 1),
        (r"$a <= b \quad (c = d) \text{ as $u = 1$} => w != 2$", 4),
        (r"$$a = b = \\ = c$$", 2),
        ('<span style="color:red">a</span> [b](http://c.d/?e=f) ![g](h.png){width=50%}', 0),
    ],
)
def test_only_relations_are_counted(read, text, count):
    assert len(list(signs_in(read(text).pieces))) == count


@pytest.mark.parametrize(
    "text, label, citation",
    [
        (r"\begin{equation}a = b\label{eq:a}\end{equation}", "eq:a", r"\eqref{eq:a}"),
        (r"\begin{equation}a = b (\#eq:a)\end{equation}", "eq:a", r"\@ref(eq:a)"),
        ("$$a = b$$ {#eq-a}", "eq-a", "@eq-a"),
        ("$$a = b$$ (one)", "one", "{eq}`one`"),
        ("```{math}\n:label: one\na = b\n```", "one", "{eq}`one`"),
        (r"$$a = b \tag{2.1}$$", "2.1", r"\cref{2.1}"),
        (r"$$a = b \qquad (3)$$", "3", r"\ref{3}"),
    ],
)
def test_a_citation_spells_its_label(read, text, label, citation):
    pieces = read(f"{text}\n\nBy {citation}.").pieces
    assert [name.string for piece in pieces if isinstance(piece, Formula) for name in piece.labels] == [label]
    assert [piece.text.string for piece in pieces if isinstance(piece, Words)] == [rf"By \ref{{{label}}}."]


@pytest.mark.parametrize(
    "table",
    [
        "| $x$ | $l_x$ | $q_x$ |\n|--|--|--|\n| 60 | | 0.1 |\n| 61 | 900 | ? |",
        "| $x$ | 60 | 61 |\n|--|--|--|\n| $q_x$ | 0.1 |\n| $l_x$ | | 900 |",
        "Age\tlx\tqx\n60\t\t0.1\n61\t900",
        "  x    $l_x$   $q_x$\n ----  ------  ------\n  60           0.1\n  61    900",
        r"$$\begin{array}{c|cc} x & l_x & q_x \\ \hline 60 & & 0.1 \\ 61 & 900 & - \end{array}$$",
        r"\begin{tabular}{ccc} \multicolumn{3}{c}{Men} \\ "
        r"$x$ & $l_x$ & $q_x$ \\ 60 & & 0.1 \\ 61 & 900 \end{tabular}",
        "| x | $l_x$ | $q_x$ | x | $l_x$ | $q_x$ |\n|-|-|-|-|-|-|\n| 60 | | 0.1 | 61 | 900 | |",
        "<table><tr><th>x<th>$l_x$<th>$q_x$\n\n<tr><td>60<td><td>0.1<tr><td>61<td>900</table>",
    ],
)
def test_a_blank_in_a_table_keeps_its_place(read, table):
    (grid,) = [piece for piece in read(table).pieces if isinstance(piece, Grid)]
    data = {symbol: value for symbol, value, _ in data_in(grid)}
    assert data == {parse("q_{60}"): parse("0.1"), parse("l_{61}"): parse("900")}


def test_the_usual_shorthands_for_a_display_need_no_definition(read):
    assert chains(read(r"\bean a &=& \beta \eean \be c = d \ee", "notes.tex")) == parsed(r"a = \beta; c = d")


@pytest.mark.parametrize("text", ["$$\na_{n|} = 1 \\\\\nb_{n|}\t= 2\n$$", "$$a_{n|} = 1$$\n$$b_{n|} = 2$$"])
def test_the_bars_of_a_formula_make_no_table(read, text):
    assert not any(isinstance(piece, Grid) for piece in read(text).pieces)


def test_blocks_open_and_close(read):
    text = "Title\n=====\n\n## Part {#sec-a} ##\n\n```{prf:example} One\nIn\n```\n\n!!! note\n\n    In\n\nOut"
    found = [piece for piece in read(text).pieces if isinstance(piece, Heading | Begin | End)]
    assert [type(piece) for piece in found] == [Heading, Heading, Begin, End, Begin, End]
    assert [(piece.level, piece.title.string) for piece in found[:2]] == [(1, "Title"), (2, "Part")]


def test_a_fence_that_hides_the_rest_is_mentioned(read):
    assert "notes.md:3: this fence is never closed" in read("Run\n\n```r\n\n$a = b$").notes[0]


def test_a_table_outside_the_project_is_not_read(read, tmp_path, monkeypatch):
    (outside := tmp_path.parent / f"{tmp_path.name}.csv").write_text("x,lx\n0,10\n1,5\n")
    (tmp_path / "link.csv").symlink_to(outside)
    (tmp_path / "own.csv").write_text(outside.read_text())
    monkeypatch.chdir(tmp_path.parent)

    def table(name):
        pieces = read(f"% symlife: table {name}", "notes.tex").pieces
        return table_of(next(piece for piece in pieces if isinstance(piece, Directive)))

    assert table("own.csv?column=lx").survivors(1) == 5
    assert table("SULT").first_age == 20
    for name in (
        f"../{outside.name}",
        f"../{outside.name}?column=lx",
        outside,
        outside.name,
        "link.csv",
        "../no.csv",
    ):
        with pytest.raises(SymlifeError, match="outside the project"):
            table(name)


def test_a_macro_that_multiplies_is_stopped_once_for_all(read):
    tripled = "".join(rf"\def\m{a}{{" + rf"\m{b}" * 3 + "}" for a, b in zip("abcdef", "bcdefg", strict=True))
    document = read(tripled + r"\def\mg{x+}\def\say#1{#1\ma}" + r"\say{$a = b$} $\ma$ " * 200, "notes.tex")
    assert sum(len(piece.text) for piece in document.pieces) < 100_000
    assert len(list(signs_in(document.pieces))) == 200
    assert "does not finish expanding" in document.notes[0]

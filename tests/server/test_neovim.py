"""A real editor, set up with the lines of the manual."""

import json
import os
import re
import shutil
import subprocess
import sysconfig
from pathlib import Path

import pytest

HERE = Path(__file__).parent
NOTES = r"""\section{Survival} \newcommand{\surv}[2]{{}_{#1}p_{#2}}
We have $\surv{2}{x} = p_x\,p_{x+1}$.

Voilà 😀: $E[K_x] = \sum_{k=0}^{\infty} \surv{k}{x}$.

Last, $\bar{A}_x = \frac{i}{\delta} A_x$.
"""


def has_neovim():
    probe = ["nvim", "--clean", "--headless", "-c", "execute 'cquit' !has('nvim-0.11')"]
    return shutil.which("nvim") and subprocess.run(probe, capture_output=True).returncode == 0


@pytest.mark.skipif(not has_neovim(), reason="needs Neovim 0.11")
def test_marks_hover_and_fixes(tmp_path):
    manual = (HERE.parents[1] / "docs/editors.md").read_text(encoding="utf-8")
    (tmp_path / "init.lua").write_text(re.search(r"```lua\n(.*?)```", manual, re.DOTALL)[1])
    (notes := tmp_path / "notes.tex").write_text(NOTES, encoding="utf-8")
    homes = {f"XDG_{kind}_HOME": str(tmp_path / kind) for kind in ("CONFIG", "DATA", "STATE", "CACHE")}
    path = os.pathsep.join((sysconfig.get_path("scripts"), os.environ["PATH"]))
    run = subprocess.run(
        ["nvim", "--headless", "-n", "-u", "init.lua", notes, "-l", HERE / "neovim.lua"],
        cwd=tmp_path,
        env={**os.environ, **homes, "PATH": path},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
    )
    assert run.returncode == 0, run.stderr
    seen = json.loads(run.stdout)
    assert sorted(seen["opened"]) == [[4, "ERROR", "E[K_x]"], [6, "WARN", r"\bar{A"]]
    assert "proved: ₂pₓ = pₓ·pₓ₊₁" in seen["hover"]
    mended = NOTES.replace("k=0", "k=1").replace("Last", "% symlife: given UDD\nLast")
    assert notes.read_text(encoding="utf-8") == mended + "\n% symlife: ignore\nAlso $q_x = 1 + p_x$.\n"

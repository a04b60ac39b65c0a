"""Writes the web page to web/dist, for any file host. It needs Node.js 20 or later, npm and pip."""

from __future__ import annotations

import gzip
import hashlib
import io
import json
import lzma
import re
import shutil
import subprocess
import sys
import tempfile
import tomllib
import zipfile
from pathlib import Path

WEB = Path(__file__).resolve().parent
PYODIDE = WEB / "node_modules" / "pyodide"

_NOT_FOR_A_BROWSER = ("click", "rich", "pygls")
_FOR_EVERY_CHECK = ("python_flint", "markdown_it_py", "mdurl", "mdit_py_plugins")  # the rest load on demand
_LEFT_OUT = ("__pycache__", "test", "tests", "include", "*.pxd", "*.pyi", "*.pyx", "*.data", "*.so.*")


def main() -> None:
    if not (shutil.which("node") and shutil.which("npm")):
        sys.exit("error: the page is built with Node.js and npm, which were not found")
    installed = WEB / "node_modules" / ".package-lock.json"
    if not installed.exists() or installed.stat().st_mtime < (WEB / "package-lock.json").stat().st_mtime:
        _run("npm", "ci", "--ignore-scripts", "--loglevel=error")
    with tempfile.TemporaryDirectory() as folder:
        stage, site = Path(folder, "stage"), Path(folder, "site")
        _stage(stage, Path(folder, "wheels"))
        _run_tool("prepare", stage)
        _write_packs(stage, site)
        _run_tool("bundle", stage, site)
        _write_licences(site)
        shutil.rmtree(WEB / "dist", ignore_errors=True)
        shutil.move(site, WEB / "dist")
    print(f"wrote {WEB / 'dist'}")


def _run(program: str, *arguments: str | Path) -> None:
    command = [shutil.which(program) or program, *map(str, arguments)]
    if subprocess.run(command, cwd=WEB).returncode:
        sys.exit(f"error: the page was not built, since this failed: {' '.join(command)}")


def _run_tool(name: str, *arguments: Path) -> None:
    script = WEB / "build" / f"{name}.mjs"
    options = ("--bundle", "--platform=node", "--format=esm", "--packages=external", "--log-level=error")
    loaders = ("--loader:.md=text", "--loader:.tex=text")
    _run("npx", "--no", "--", "esbuild", f"tools/{name}.ts", f"--outfile={script}", *options, *loaders)
    _run("node", script, *arguments)


def _stage(stage: Path, wheels: Path) -> None:
    """Lay out the standard library, what every check needs, and each package that is loaded later."""
    project = tomllib.loads((WEB.parent / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    needed = [one for one in project["dependencies"] if re.split(r"[^\w-]", one)[0] not in _NOT_FOR_A_BROWSER]
    runtime = json.loads((PYODIDE / "pyodide-lock.json").read_bytes())["info"]
    target = (
        f"--platform=pyemscripten_{runtime['abi_version']}_wasm32",
        f"--python-version={runtime['python']}",
    )
    _run(
        sys.executable, "-m", "pip", "download", "-qq", "--only-binary=:all:", *target, "-d", wheels, *needed
    )
    left_out = shutil.ignore_patterns(*_LEFT_OUT)
    for wheel in sorted(wheels.glob("*.whl")):
        name = wheel.name.partition("-")[0]
        shutil.unpack_archive(wheel, wheels / name, "zip")
        place = stage / "core" if name in _FOR_EVERY_CHECK else stage / "later" / name
        shutil.copytree(wheels / name, place, ignore=left_out, dirs_exist_ok=True)
    for package in (WEB.parent / "symlife", WEB / "bridge"):
        shutil.copytree(package, stage / "core" / package.name, ignore=left_out)
    shutil.unpack_archive(PYODIDE / "python_stdlib.zip", stage / "library")


def _write_packs(stage: Path, site: Path) -> None:
    """The browser unpacks Python itself, so that is gzip. Python unpacks the rest, which xz makes smaller."""

    def pack(name: str, data: bytes) -> dict[str, str | int]:
        packed = (
            gzip.compress(data, 6, mtime=0)
            if name in ("runtime", "library")
            else lzma.compress(data, preset=1)
        )
        file = f"packs/{name}-{hashlib.sha256(packed).hexdigest()[:10]}.bin"  # a host might unpack a .gz
        (site / file).write_bytes(packed)
        return {"file": file, "bytes": len(packed)}

    (site / "packs").mkdir(parents=True)
    later: dict[str, object] = {}
    for folder in sorted(stage.glob("later/*")):
        modules = (path.stem for path in folder.iterdir() if path.suffix in ("", ".py", ".pyc"))
        later |= dict.fromkeys(sorted(modules), pack(folder.name, _zipped(folder)))
    manifest = {
        "runtime": pack("runtime", (PYODIDE / "pyodide.asm.wasm").read_bytes()),
        **{name: pack(name, _zipped(stage / name)) for name in ("library", "core")},
        "later": later,
    }
    (stage / "manifest.json").write_text(json.dumps(manifest))


def _zipped(folder: Path) -> bytes:
    """The files are stored as they are, since the whole compresses better than its parts."""
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for path in sorted(path for path in folder.rglob("*") if path.is_file()):
            archive.writestr(zipfile.ZipInfo(path.relative_to(folder).as_posix()), path.read_bytes())
    return buffer.getvalue()


def _write_licences(site: Path) -> None:
    """The scripts' licences go beside them. Those of the Python packages are in their packs."""
    texts = [f"symlife\n\n{(WEB.parent / 'LICENSE').read_text(encoding='utf-8')}"]
    for folder, package in json.loads((WEB / "package-lock.json").read_bytes())["packages"].items():
        if folder and not package.get("dev"):
            title = f"{folder.removeprefix('node_modules/')} {package['version']} ({package.get('license')})"
            files = sorted((WEB / folder).glob("LICEN[CS]E*"))
            texts.append("\n\n".join([title, *(file.read_text(encoding="utf-8") for file in files)]))
    (site / "licences.txt").write_text("\n\n\n".join(texts), encoding="utf-8")


if __name__ == "__main__":
    main()

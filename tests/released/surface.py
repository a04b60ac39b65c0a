"""What programs can rely on, as a list of lines. Run it to record a release: the tests hold every record."""

import inspect
import json
import subprocess
import sys

import symlife
from symlife.cli.commands import symlife as program

CLAIM = ["check", "-e", r"{}_tq_x = 1 - {}_tp_x = t\,q_x = p_x", "-g", "0 <= t <= 1", "-g", "l_0 = 1000"]
COMMANDS = {
    "check": CLAIM,
    "derive": ["derive", "mu(x) = 0.02"],
    "solve": ["solve", "--find", "p_{80}", "-g", "3p80 = 0.6", "-g", "2p81 = 0.7"],
    "table": ["table", "SULT"],
    "read": ["read", "5|5q55"],
}


def calls(name, function):
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        position = "by name" if parameter.kind is parameter.KEYWORD_ONLY else f"at {place}"
        yield f"{name}({parameter.name}) {position}"
        if isinstance(default := parameter.default, int | float | str | tuple | None):
            shown = float(default) if isinstance(default, float) else default
            yield f"{name}({parameter.name}) defaults to {shown!r}"


def attributes(name, value):
    for attribute in dir(value):
        if not attribute.startswith("_"):
            yield f"{name}.{attribute}"
            if inspect.isroutine(method := inspect.getattr_static(value, attribute)) and inspect.isfunction(
                getattr(method, "__func__", method)
            ):
                yield from calls(f"{name}.{attribute}", getattr(value, attribute))


def fields(name, value):
    if isinstance(value, dict):
        for key, item in value.items():
            if not key[0].isdigit():
                yield f"{name}.{key}"
                yield from fields(f"{name}.{key}", item)
    elif isinstance(value, list):
        yield from (line for item in value for line in fields(f"{name}[]", item))


def surface():
    for name in symlife.__all__:
        yield name
        if inspect.isfunction(function := getattr(symlife, name)):
            yield from calls(name, function)
    report, model = symlife.check(CLAIM[2], [CLAIM[4]]), symlife.derive("mu(x) = 0.02")
    proved, conditional, _ = report.steps
    results = {
        "Report": report,
        "Step": proved,
        "Step.place": proved.place,
        "Step.proof": proved.proof,
        "Step.counterexample": conditional.counterexample,
        "Derivation": model,
        "Derivation.validity": model.validity,
        "Answer": symlife.solve("p_x", ["q_x = 0.1"]),
        "LifeTable": symlife.read_table("SULT"),
        "SymlifeError": symlife.SymlifeError("message"),
    }
    for name, value in results.items():
        yield from attributes(name, value)
    yield from (f"Verdict {place} is {verdict}" for place, verdict in enumerate(symlife.Verdict))
    for name, command in program.commands.items():
        for option in command.params:
            yield from (f"symlife {name} {flag}" for flag in option.opts if flag.startswith("-"))
            yield from (
                f"symlife {name} {option.opts[0]} {one}" for one in getattr(option.type, "choices", ())
            )
    for name, arguments in COMMANDS.items():
        run = subprocess.run(
            [sys.executable, "-m", "symlife", *arguments, "--format", "json"], capture_output=True
        )
        yield f"symlife {name} exits with {run.returncode}"
        yield from fields(f"JSON {name}", json.loads(run.stdout))


if __name__ == "__main__":
    print("\n".join(dict.fromkeys(surface())))

"""What the web page asks of symlife. Requests and replies are JSON, with the types of src/protocol.ts."""

from __future__ import annotations

import gc
import json
import sys
from collections.abc import Callable
from importlib.machinery import ModuleSpec
from typing import Any

from bridge import notes, written
from bridge.blocks import fault
from symlife.allowance import Cancelled, cancellable
from symlife.errors import SymlifeError, fault_text, faults

gc.set_threshold(50_000)  # proofs make many small objects and few cycles


def answer(
    request: str,
    partial: Callable[[str], None] = lambda _: None,
    is_stale: Callable[[], bool] = lambda: False,
) -> str:
    """Do one job. `partial` is given the answer so far, where that takes long."""
    job, question = json.loads(request)
    jobs: dict[str, Callable[..., Any]] = {
        "check": lambda **given: notes.check(
            **given, partial=lambda x: partial(json.dumps(x)), is_stale=is_stale
        ),
        "prove": lambda **given: notes.prove(**given, is_stale=is_stale),
        "read": written.read,
        "solve": written.solve,
        "derive": written.derive,
    }
    try:
        with cancellable(is_stale):
            reply = {"kind": "answer", "answer": jobs[job](**question)}
    except Cancelled:
        reply = {"kind": "cancelled"}
    except _Missing as missing:
        reply = {"kind": "missing", "module": missing.args[0]}
    except SymlifeError as error:
        reply = {"kind": "fault", "fault": fault(error)}
    except faults() as error:
        reply = {"kind": "fault", "fault": fault(SymlifeError(fault_text(error).rpartition(";")[0]))}
    return json.dumps(reply)


def expect(modules: str) -> None:
    """Name the modules that the worker can fetch. A job that needs one ends, and is run again with it."""
    sys.meta_path.append(_Fetchable(modules.split()))


class _Missing(BaseException):
    """It is no `Exception`, so that no verdict is made of it."""


class _Fetchable:
    def __init__(self, modules: list[str]) -> None:
        self._modules = modules

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in self._modules else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        raise _Missing(spec.name)

    exec_module = create_module

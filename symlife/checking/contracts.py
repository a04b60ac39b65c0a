"""The givens that a verdict rests on by way of what they make its symbols mean."""

from __future__ import annotations

from collections.abc import Iterable

from symlife.notation.tree import Node
from symlife.theory.basis import Basis
from symlife.theory.contracts.contract import Contract
from symlife.theory.contracts.symbols import contract_symbols
from symlife.theory.interest.varying import VaryingInterest
from symlife.theory.reading.survey import is_benefit, symbols


def with_defining_givens(used: Iterable[str], basis: Basis, claim: Node) -> tuple[str, ...]:
    """The kernel never sees a contract or varying interest as a given, and so cannot report one."""
    contract, varying, defining = basis.extension(Contract), basis.extension(VaryingInterest), set[str]()
    names = {symbol.name for symbol in symbols(claim)}
    if contract and (contract_symbols(claim) or "b" in names):
        defining |= contract.givens
    if varying and (defining or names & {"v", "i", "delta"} or any(map(is_benefit, symbols(claim)))):
        defining |= {one.given.text for one in varying.stated.statements}
    return tuple(dict.fromkeys([*(given.text for given in basis.givens if given.text in defining), *used]))

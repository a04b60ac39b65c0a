"""What each symbol and each given means, stated once. A new family of symbols is imported here."""

from symlife.theory.contracts import annuities, commutation, contract, insurances, premiums
from symlife.theory.interest import certain
from symlife.theory.models import demography, least, states, survival
from symlife.theory.probability import random_variables

FAMILIES = (
    survival,
    random_variables,
    certain,
    insurances,
    annuities,
    commutation,
    premiums,
    contract,
    states,
    demography,
    least,
)

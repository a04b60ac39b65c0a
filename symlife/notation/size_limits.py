"""How large a formula may be. Within these limits no reader or printer runs out of stack or time."""

MAX_LENGTH = 20_000  # characters
MAX_NESTING = 32  # brackets, scripts and operators inside one another
MAX_DIGITS = 1_000  # in a numeral, and in the exponent of one such as 1e-9

"""The pairing code: 80 random bits, too many to search for even with an overheard handshake in hand."""

ALPHABET = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"  # Crockford's base 32: no I, L, O or U.
LENGTH = 16
_GROUP = 4


def tidy(typed: str) -> str:
    """The code as its label shows it, whatever its case and spacing. Raises ValueError if it cannot be one."""
    symbols = "".join(typed.upper().replace("-", " ").split())
    symbols = symbols.replace("O", "0").replace("I", "1").replace("L", "1")
    if len(symbols) != LENGTH or any(symbol not in ALPHABET for symbol in symbols):
        raise ValueError("A pairing code has 16 letters and digits, in four groups of four.")
    return "-".join(symbols[start : start + _GROUP] for start in range(0, LENGTH, _GROUP))

"""A config may give its pages a currency, and streets under their maps."""

from dataclasses import dataclass

from planner.io.pages.wording import figure


@dataclass(frozen=True)
class Look:
    currency: str = ""
    tiles: str = ""
    """This is a tile server's address, with {z}, {x} and {y} in it."""
    tiles_credit: str = ""

    def money(self, value: float, signed: bool = False) -> str:
        """A sign such as € goes before the amount, and a code such as EUR after it."""
        amount = figure(abs(value))
        sign = "" if amount == "0" else "−" if value < 0 else "+" * signed
        if self.currency[-1:].isalpha():
            return f"{sign}{amount}\xa0{self.currency}"
        joiner = "\u2060" * bool(sign and self.currency)  # No line may break after the sign.
        return f"{sign}{joiner}{self.currency}{amount}"


PLAIN = Look()

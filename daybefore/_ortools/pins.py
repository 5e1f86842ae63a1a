"""The paper's methods plan a day from nothing, so they cannot keep a dispatcher's pins."""

from daybefore._format.errors import InputError
from daybefore._format.pins import Pins


def refuse_pins(pins: Pins, method: str) -> None:
    """Raise an `InputError` that names each kind of pin that is set."""
    faults = [
        f"The {method} method cannot keep `pins.{name}`. Use the method `auto`."
        for name, value in pins
        if value
    ]
    if faults:
        raise InputError(faults)

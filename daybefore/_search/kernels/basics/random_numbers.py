"""Random numbers from the state's own generator, so that one seed gives one plan."""

from daybefore._search.kernels.compiler.jit import inlined
from daybefore._search.kernels.records.state import State


@inlined
def uniform(state: State) -> float:
    """A number in [0, 1): the top 53 bits of Knuth's 64-bit linear congruential generator."""
    control = state.control
    control.random = control.random * 6364136223846793005 + 1442695040888963407
    return ((control.random >> 11) & (2**53 - 1)) * 2.0**-53


@inlined
def below(state: State, count: int) -> int:
    """One of 0 to `count` - 1."""
    return int(uniform(state) * count)


@inlined
def chance(state: State, probability: float) -> bool:
    """True with the given probability."""
    return uniform(state) < probability

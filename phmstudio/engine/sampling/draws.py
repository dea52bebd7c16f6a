"""A random number is a pure function of (seed, owner, history, asset, socket, purpose, index).

Nothing is consumed, so no strategy, thread or batch can disturb another's numbers. Each uniform is the SplitMix64
finaliser (Steele, Lea and Flood, 2014) of a counter, in plain integer arithmetic that no NumPy release can change.
"""

import hashlib
from functools import lru_cache

import numpy as np

from phmstudio.engine.common import compiled
from phmstudio.engine.common.arrays import Floats, Integers, Keys

ALARM_BITS = 24  # the gap before a false alarm is numbered (unit, alarm), so it is the same under every strategy
# False alarms and inspections draw under these purposes. Their words seed the draws, so they must never change.
CHECK_HOURS, CHECK_COST, CHECK_RATE = "false alarm hours", "false alarm cost", "false alarm rate"
_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_ZERO = np.zeros(1, np.uint64)
_FIRST = np.uint64(0xBF58476D1CE4E5B9)
_SECOND = np.uint64(0x94D049BB133111EB)


@lru_cache(maxsize=65536)
def _key_of(text: str) -> np.uint64:
    return np.uint64(int.from_bytes(hashlib.sha256(text.encode()).digest()[:8], "little"))


def _mix(state: Keys) -> Keys:
    """Scramble the keys in place, and return them."""
    scratch = state >> np.uint64(30)
    state ^= scratch
    state *= _FIRST
    state ^= np.right_shift(state, np.uint64(27), out=scratch)
    state *= _SECOND
    state ^= np.right_shift(state, np.uint64(31), out=scratch)
    return state


def history_keys(seed: int, owner: str, histories: Integers) -> Keys:
    """Return one key for each history. The owner is a component's id, or "" for the project as a whole."""
    return _mix(histories.astype(np.uint64) * _GOLDEN + _key_of(f"{seed}/{owner}"))


def socket_keys(of_histories: Keys, sockets: Integers, asset: int | Integers = 0) -> Keys:
    places = (sockets + ((asset << 32) + 1)).astype(np.uint64)
    return _mix(of_histories ^ (places * _GOLDEN))


def purpose_key(purpose: str) -> int:
    return int(_key_of(purpose))


def uniforms(keys: Keys, purpose: str, index: int | Integers = 0) -> Floats:
    """Return uniforms strictly between 0 and 1. `keys` and `index` broadcast against each other."""
    counters = np.atleast_1d(index).astype(np.uint64) * _GOLDEN
    if compiled.passes:
        for across, down in ((keys, counters), (counters, keys)):
            if across.ndim == 1 and down.shape[1:] == (1,):
                grid = np.empty((len(down), len(across)))
                compiled.passes.uniforms(np.ascontiguousarray(across), down.ravel(), purpose_key(purpose), grid.ravel())
                return grid
        sums = keys + counters
        compiled.passes.uniforms(sums.ravel(), _ZERO, purpose_key(purpose), (flat := np.empty(sums.size)))
        return flat.reshape(sums.shape)
    bits = _mix(keys + (counters + _key_of(purpose)))
    # The top 52 bits become the fraction of a double in [1, 2); half a step keeps both ends open.
    bits >>= np.uint64(12)
    bits |= np.uint64(0x3FF0000000000000)
    numbers = bits.view(np.float64)
    numbers -= 1 - 2.0**-53
    return numbers

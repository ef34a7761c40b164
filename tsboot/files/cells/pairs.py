"""Look for two bytes in a row. Where the first is common, `bytes.find` and `re` take far longer."""

from collections.abc import Callable

import numpy as np

_PIECE = 2**17  # bytes, which stay in the cache


def has_pair(text: memoryview, first: str, is_second: Callable[[np.ndarray], np.ndarray]) -> bool:
    """Whether a character is ever followed by a byte that passes a test."""
    data = np.frombuffer(text, np.uint8)
    for start in range(0, len(data), _PIECE):
        piece = data[start : start + _PIECE + 1]
        if (found := piece[:-1] == ord(first)).any() and (found & is_second(piece[1:])).any():
            return True
    return False

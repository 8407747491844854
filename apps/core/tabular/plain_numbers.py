"""Many plain decimal numbers at once, several times faster than `float` on each."""

import numpy as np
from numpy.typing import NDArray

# Whole numbers of this many digits are exact as floats, so one division rounds just as `float` does.
MOST_CHARS = 15
POWERS_OF_TEN = 10.0 ** np.arange(MOST_CHARS)


def parse_plain_decimals(text: str) -> NDArray[np.float64]:
    """One number to a line, such as -12.5 or 12,5; an empty line is NaN. Raises ValueError for anything else."""
    raw = text.encode("ascii").replace(b",", b".")
    misplaced_sign = raw.count(b"-") != raw.count(b"\n-") + raw.startswith(b"-") or b"-\n" in raw or b"-." in raw
    if raw.translate(None, b"0123456789.-\n") or misplaced_sign or b".\n" in raw:
        raise ValueError(text)
    chars = np.frombuffer(raw, dtype=np.uint8)
    ends, points = np.flatnonzero(chars == ord("\n")), np.flatnonzero(chars == ord("."))
    lengths, line_of_point = np.diff(ends, prepend=-1) - 1, np.searchsorted(ends, points)
    if lengths.max() > MOST_CHARS or (np.diff(line_of_point) == 0).any():
        raise ValueError(text)
    values = np.full(len(ends), np.nan)
    if lengths.any():
        values[lengths > 0] = np.fromstring(raw.replace(b".", b""), dtype=np.int64, sep="\n")
    values[line_of_point] /= POWERS_OF_TEN[ends[line_of_point] - points - 1]
    return values

"""Scales an LSM6DSOX's counts. `gaithost flash` compiles this to machine code where it can.

It must mean the same as plain Python and as viper: whole numbers within 31 bits, and no negative one read from a
pointer or divided.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

    ptr8 = bytearray
    ptr16 = array[int]
else:
    ptr8 = ptr16 = None


def convert(pair: ptr8, at: int, values: ptr16) -> None:
    """`at` is where the gyro's counts start in a pair of words: 1 or 8. A count is 70 mdps or 0.244 mg.

    Written out, as a loop would cost plain Python more than the sums. Flipping a count's top bit adds 32768 to it, and
    the constants take that off again and round.
    """
    values[0] = (((pair[at + 1] << 8 ^ pair[at] ^ 0x8000) * 7 + 9) // 10) - 22_938
    values[1] = (((pair[at + 3] << 8 ^ pair[at + 2] ^ 0x8000) * 7 + 9) // 10) - 22_938
    values[2] = (((pair[at + 5] << 8 ^ pair[at + 4] ^ 0x8000) * 7 + 9) // 10) - 22_938
    at = 9 - at
    values[3] = (((pair[at + 1] << 8 ^ pair[at] ^ 0x8000) * 61 + 27) // 250) - 7995
    values[4] = (((pair[at + 3] << 8 ^ pair[at + 2] ^ 0x8000) * 61 + 27) // 250) - 7995
    values[5] = (((pair[at + 5] << 8 ^ pair[at + 4] ^ 0x8000) * 61 + 27) // 250) - 7995

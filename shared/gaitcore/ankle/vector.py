"""Three integers, changed in place. A direction has the length ONE."""

SHIFT = 12
ONE = 1 << SHIFT


class Vector:
    def __init__(self) -> None:
        self.x = self.y = self.z = 0

    def set(self, x: int, y: int, z: int) -> None:
        self.x, self.y, self.z = x, y, z

    def dot(self, other: "Vector") -> int:
        return self.x * other.x + self.y * other.y + self.z * other.z

    def cross(self, a: "Vector", b: "Vector") -> None:
        """Becomes the cross product of two directions."""
        self.x = (a.y * b.z - a.z * b.y) >> SHIFT
        self.y = (a.z * b.x - a.x * b.z) >> SHIFT
        self.z = (a.x * b.y - a.y * b.x) >> SHIFT

    def point_along(self, other: "Vector") -> int:
        """Becomes the other's direction, and returns its length, by two steps of Newton's method."""
        square = other.dot(other)
        length = (abs(other.x) + abs(other.y) + abs(other.z)) * 3 // 4 + 1
        length = (length + square // length + 1) >> 1
        length = (length + square // length + 1) >> 1
        self.set(other.x * ONE // length, other.y * ONE // length, other.z * ONE // length)
        return length

    def point_along_largest(self, other: "Vector") -> None:
        """Becomes the one of the three axes on which the other is largest."""
        if other.x >= other.y and other.x >= other.z:
            self.set(ONE, 0, 0)
        elif other.y >= other.z:
            self.set(0, ONE, 0)
        else:
            self.set(0, 0, ONE)

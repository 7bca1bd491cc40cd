"""Centre of forces and balance: equations 1 to 4 of Viegas et al.

Legs 1 to 4 are front right, front left, rear left and rear right; x is to the right and y forward. Forces are gross
(the frame's weight included) and fit 16 bits, which keeps every product under 2^30.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

    Forces = array[int] | list[int]

LEAST_LOAD_DN = 200
"""Under this much of the user's weight, the centre of forces is noise and counts as the origin."""

_FARTHEST_MM = 2000


def weight_dn(mass_g: int) -> int:
    return (mass_g * 981 + 5000) // 10_000


class Frame:
    """A walker's geometry. `centre_x_mm` and `centre_y_mm` have no branch, so they also take arrays."""

    def __init__(self, front_mm: int = 510, rear_mm: int = 530, length_mm: int = 450, mass_g: int = 2500) -> None:
        self.front_mm = front_mm
        self.rear_mm = rear_mm
        self.length_mm = length_mm
        self.width_mm = (front_mm + rear_mm) // 2
        self.weight_dn = weight_dn(mass_g)
        self.loaded_dn = self.weight_dn + LEAST_LOAD_DN
        self._diagonal_mm = distance_mm(self.width_mm, length_mm)

    def centre_x_mm(self, legs: "Forces", total_dn: int) -> int:
        return (self.front_mm * (legs[0] - legs[1]) + self.rear_mm * (legs[3] - legs[2]) + total_dn) // (2 * total_dn)

    def centre_y_mm(self, legs: "Forces", total_dn: int) -> int:
        return (self.length_mm * (legs[0] - legs[3] + legs[1] - legs[2]) + total_dn) // (2 * total_dn)

    def off_centre_dn(self, x_mm: int, y_mm: int, total_dn: int) -> int:
        """The user's load times how far it stands towards a corner: all of equation 3 but the user's weight."""
        load_dn = total_dn - self.weight_dn if total_dn > self.weight_dn else 0
        return (2 * distance_mm(x_mm, y_mm) * load_dn + self._diagonal_mm // 2) // self._diagonal_mm


def balance_permille(off_centre_dn: int, user_dn: int) -> int:
    return max(1000 - (1000 * off_centre_dn + user_dn // 2) // user_dn, 0)


def distance_mm(x_mm: int, y_mm: int) -> int:
    """The hypotenuse, by Newton's method from a guess that is at most 12% off."""
    x_mm = x_mm if x_mm > 0 else -x_mm
    y_mm = y_mm if y_mm > 0 else -y_mm
    if x_mm + y_mm > _FARTHEST_MM:
        x_mm, y_mm = min(x_mm, _FARTHEST_MM), min(y_mm, _FARTHEST_MM)
    square = x_mm * x_mm + y_mm * y_mm
    if not square:
        return 0
    root = x_mm + y_mm // 2 if x_mm > y_mm else y_mm + x_mm // 2
    root = (root + square // root + 1) // 2
    return (root * root + square + root) // (2 * root)

"""What a column's heading means: ours and the vendors', in any case and spacing, with the unit that it states."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from math import degrees

from gaithost.physics import GRAVITY_M_S2

Units = Mapping[str, float]


@dataclass(frozen=True)
class Meaning:
    name: str
    """A channel of the plain CSV, or one of the columns that only the reader uses, such as `session`."""
    factor: float | None = None
    """Converts the column to the channel's unit. None where the heading states no unit."""
    rank: int = 0
    """Of several columns with one meaning, the lowest rank is read."""
    raw: bool = False
    """Whether the values are the sensor's raw counts."""


def _units(**spellings: float) -> Units:
    return {unit: factor for group, factor in spellings.items() for unit in group.split("_")}


_TIME = _units(
    s_sec_secs_second_seconds=1, ms_msec_msecs_millis_milliseconds=1e-3, us_usec_micros_microseconds=1e-6,
    ns_nanos_nanoseconds=1e-9, min_minutes=60,
)  # fmt: skip
_TURN_RATE = _units(dps_degs_degsec_degreess_degreessec_degpers_s=1, rads_radsec_radianss_radpers=degrees(1), mdps=1e-3)
_ACCELERATION = _units(g=1, mg=1e-3, mms2=1e-3 / GRAVITY_M_S2, ms2_msec2_mss_mps2=1 / GRAVITY_M_S2)
_FIELD = _units(ut_microtesla=1, gauss=100, nt=1e-3)
_NORMALISED = _units(au_local_localflux=1)
_ANGLE = _units(deg_degree_degrees=1, rad_radians=degrees(1))
_FORCE = _units(n_newton_newtons=1, kn=1000, kg_kgf=GRAVITY_M_S2, lb_lbf=4.44822)
_MILLIMETRES = _units(mm=1, cm=10, m=1000)
_PERCENT = _units(pct_percent=1)
_NONE: Units = {}

_SIDE, _AXIS = "(?P<side>left|right)", "(?P<axis>[xyz])(?:axis)?"
_GYRO = "(?:gyroscope|gyro|gyr|angular(?:velocity|vel|rate|speed)?|angvel|rotationrate|gyrorotation|rateofturn)"
_ACC = "(?:accelerometer|acceleration|accelerometeracceleration|accel|acc)"
_MAG = "(?:magnetometer|magneticfield|mag)"

# Each is a pattern for the heading before its unit, the name that it stands for, and the units that may follow.
# Of two headings for one name, the earlier is preferred.
_HEADINGS: tuple[tuple[str, str, Units], ...] = (
    ("time", "time_s", _TIME),
    ("(?:timestamp(?:sync)?unix|systemtimestamp(?:plot)?|unixtimestamp|unixtime|epoch|epoc)", "time_s", _TIME),
    (
        "(?:timestamp(?:sync)?(?:formatted)?(?:unix)?(?:yyyymmddhhmmss0*)?|datetime|clock|tiempo|zeit|temps|tempo)",
        "time_s",
        _TIME,
    ),
    ("(?:secondselapsed|elapsedtime|elapsed|seconds|t)", "time_s", _TIME),
    ("millis", "time_s", {"": 1e-3}),
    ("sampletimefine", "xsens_ticks", _NONE),
    ("packetcounter", "xsens_packet", _NONE),
    ("(?:dq|deltaq|oriinc)(?P<axis>[wxyz]|q?[0-3])", "xsens_turn_{axis}", _NONE),
    ("(?:dv|deltav|velinc)(?P<axis>[xyz1-3])", "xsens_gain_{axis}", {"ms": 1}),
    ("(?:idsess?ion|sessionid)", "session", _NONE),
    ("simulated", "simulated", _NONE),
    (f"{_SIDE}?(?:{_GYRO}|g){_AXIS}", "{side}gyro_{axis}_dps", _TURN_RATE),
    (f"{_SIDE}?{_AXIS}{_GYRO}", "{side}gyro_{axis}_dps", _TURN_RATE),
    (f"(?:as|w|omega){_AXIS}(?=deg|rad|dps)", "gyro_{axis}_dps", _TURN_RATE),  # Too short to trust with no unit.
    (f"(?:widerangeaccelerometer|accelwr){_AXIS}", "acc_{axis}_g", _ACCELERATION),
    (f"(?:lownoiseaccelerometer|accelln){_AXIS}", "acc_{axis}_g", _ACCELERATION),
    (f"{_SIDE}?(?:{_ACC}|a){_AXIS}", "{side}acc_{axis}_g", _ACCELERATION),
    (f"{_SIDE}?{_AXIS}{_ACC}", "{side}acc_{axis}_g", _ACCELERATION),
    (f"{_SIDE}?{_MAG}{_AXIS}", "{side}mag_{axis}_au", _NORMALISED),
    (f"{_SIDE}?{_MAG}{_AXIS}", "{side}mag_{axis}_ut", _FIELD),
    (f"{_SIDE}hip(?:real|angle|flexion)?", "{side}hip_deg", _ANGLE),
    ("(?:support|weigthgauge|weightgauge)", "support_pct", _PERCENT),
    ("(?:moving|direction)", "moving", _NONE),
    ("distance", "distance_m", _units(m_metres_meters=1, cm=0.01, mm=1e-3)),
    ("speed", "speed_m_s", _units(ms_mps=1, cms=0.01, kmh=1 / 3.6)),
    ("leg(?P<number>[1-4])force", "leg{number}_force_n", _FORCE),
    ("ecg", "ecg_mv", _units(mv=1, uv=1e-3, v=1000)),
    (f"{_SIDE}(?:force|totalforce|verticalforce|forcefz)", "{side}force_n", _FORCE),
    (f"(?:total|vertical)?force{_SIDE}", "{side}force_n", _FORCE),
    (f"{_SIDE}sensor(?P<number>[1-6])", "{side}sensor{number}_n", _FORCE),
    (f"{_SIDE}cop(?P<axis>ml|ap)", "{side}cop_{axis}_mm", _MILLIMETRES),
    (f"{_SIDE}plate", "{side}plate_mm", _MILLIMETRES),
    ("support", "support_n", _FORCE),
    ("machinecycle", "machine_cycle_pct", _PERCENT),
    ("cue", "cue_pct", _PERCENT),
    ("cueblock", "cue_block", _NONE),
    ("blockpain", "block_pain", _NONE),
    # A file for each sensor names only the axis: the unit tells the sensor, or else the file's name does.
    (_AXIS, "axis_{axis}", _NONE),
    (_AXIS, "gyro_{axis}_dps", _TURN_RATE),
    (_AXIS, "acc_{axis}_g", _ACCELERATION),
)
_CONSENSYS = re.compile(r".*?[_ ]((?:timestamp(?:sync)?|accel|gyro|mag)[_ ][\w ]*?(?:un)?cal\b.*)", re.IGNORECASE)
_CALIBRATION = re.compile(r"(?<![a-z])(uncal|raw|cal)(?![a-z])|no[ _]units", re.IGNORECASE)
_SYMBOLS = str.maketrans({"°": "deg", "º": "deg", "%": "pct", "µ": "u", "μ": "u"})
_ALL_UNITS = {unit for _, _, units in _HEADINGS for unit in units}


def spelt_out(heading: str) -> str:
    """The heading with the symbols in its units replaced by letters and digits."""
    return unicodedata.normalize("NFKC", heading.translate(_SYMBOLS))


def compact(heading: str) -> str:
    """Only its letters and digits, in lower case."""
    return "".join(filter(str.isalnum, spelt_out(heading).lower()))


def is_qualifier(cell: str) -> bool:
    """Whether a cell under a heading belongs to it: a unit, or Shimmer's CAL and RAW."""
    return compact(cell) in _ALL_UNITS - {""} or _CALIBRATION.fullmatch(cell.strip()) is not None


@lru_cache(maxsize=1024)
def meaning_of(heading: str) -> Meaning | None:
    if len(heading) > 100:
        return None
    if match := _CONSENSYS.fullmatch(heading.strip()):  # Without the device's name before it.
        heading = match[1]
    raw = any(found[0].lower() != "cal" for found in _CALIBRATION.finditer(heading))
    text = re.sub("[^a-z0-9]", "", compact(_CALIBRATION.sub("", heading)))
    for rank, (pattern, name, units) in enumerate(_HEADINGS):
        match = re.fullmatch(f"{pattern}(?P<unit>{'|'.join(units)}|)", text)
        if match:
            parts = match.groupdict() | {"side": f"{match['side']}_" if match.groupdict().get("side") else ""}
            if name.startswith("xsens") and "axis" in parts:  # Xsens numbers the parts of its increments.
                parts["axis"] = parts["axis"][-1].translate(str.maketrans("0123", "wxyz"))
            factor = units.get(match["unit"])
            return Meaning(name.format(**parts), factor, 2 * rank + (factor is None) + 1000 * raw, raw)
    return None

"""Force plates, insoles and joint angles as the laboratories' programs write them."""

import numpy as np
import pytest

from gaithost.errors import InputError
from gaithost.readers import read_bytes
from gaithost.readers.columns import parse_columns
from tests.support.files import text, workbook

TIME_S = np.arange(300) / 100
LEFT_N = (700 * np.maximum(np.sin(5 * TIME_S), 0)).round(2)
RIGHT_N = (650 * np.maximum(-np.sin(5 * TIME_S), 0)).round(2)
HIP_DEG = (10 + 20 * np.sin(5 * TIME_S)).round(3)


def one(content, columns=None, name="trial"):
    data = content if isinstance(content, bytes) else content.encode()
    (recording,) = read_bytes(name, data, columns=columns and parse_columns(columns))
    return recording


def lines(*columns):
    return np.column_stack(columns).tolist()


def assert_forces(recording, warnings=0):
    assert (recording.instrument, len(recording.warnings)) == ("plates", warnings)
    np.testing.assert_allclose(recording.time_s, TIME_S, atol=1e-6)
    np.testing.assert_allclose(recording.channels["left_force_n"], LEFT_N, atol=0.01)
    np.testing.assert_allclose(recording.channels["right_force_n"], RIGHT_N, atol=0.01)


def section(title, groups, sub_frames=1):
    """`groups` maps a name to its three components, their unit and their columns."""
    rows = np.arange(len(TIME_S))
    columns = [column for _, _, own in groups.values() for column in own]
    return [
        [title],
        [100],
        ["", "", *(cell for name in groups for cell in (name, "", ""))],
        ["Frame", "Sub Frame", *(part for parts, _, _ in groups.values() for part in parts.split())],
        ["", "", *(unit for _, unit, _ in groups.values() for _ in range(3))],
        *(
            [41 + row // sub_frames, row % sub_frames, *line]
            for row, line in zip(rows.tolist(), lines(*columns), strict=True)
        ),
        [],
    ]


def devices(sub_frames=1, **plates):
    groups = {}
    for name, force_n in plates.items():
        groups[f"{name} - Force"] = "Fx Fy Fz", "N", [force_n / 6, force_n / -15, -force_n]
        groups[f"{name} - Moment"] = "Mx My Mz", "N.mm", [90 * force_n] * 3
    return section("Devices", groups, sub_frames)


MARKERS = section("Trajectories", {"P:LHEE": ("X Y Z", "mm", [900 * TIME_S] * 3)})
ANGLES = section(
    "Model Outputs",
    {f"P:{side}HipAngles": ("X Y Z", "deg", [sign * HIP_DEG, TIME_S, TIME_S]) for side, sign in (("L", 1), ("R", -1))},
)
EVENTS = [["Events"], [100], ["Subject", "Context", "Name", "Time (s)"], *[["P", "Left", "Foot Strike", 1.2]] * 250, []]
TREADMILL = devices(Right=RIGHT_N, Left=LEFT_N)
NEXUS = {
    "alone": text(TREADMILL),
    "sub-frames": text(devices(10, Left=LEFT_N, Right=RIGHT_N)),
    "among other sections": text([*EVENTS, *TREADMILL, *ANGLES, *MARKERS], end="\r\n"),
    "after the markers, with tabs": text([*MARKERS, *TREADMILL], "\t"),
    "with their sum and a handrail": text(devices(Combined=LEFT_N + RIGHT_N, Rail=TIME_S, FP_L=LEFT_N, FP_R=RIGHT_N)),
    "in a workbook": workbook(Trial=[*TREADMILL, *MARKERS]),
}


@pytest.mark.parametrize("kind", NEXUS)
def test_nexus_gives_its_vertical_forces_at_its_own_rate(kind):
    assert_forces(one(NEXUS[kind]))


def test_nexus_cut_down_to_its_columns_still_gives_the_vertical_forces():
    assert_forces(one(text([row[2:] for row in TREADMILL[2:]]).replace(",-", ","), "rate_hz=100"))


def test_plates_with_no_side_are_assumed_with_a_warning_or_named():
    numbered = text(devices(FP1=LEFT_N, FP2=RIGHT_N))
    assert_forces(one(numbered), warnings=1)
    assert "FP1 (column 5) was taken for the left" in one(numbered).warnings[0]
    three = text(devices(FP1=RIGHT_N, FP2=TIME_S, FP3=LEFT_N))
    with pytest.raises(InputError, match=r"3 forces.*FP1, FP2, FP3"):
        one(three)
    assert_forces(one(three, "left_force_n=-17,right_force_n=-5"))
    with pytest.raises(InputError, match="one plate"):
        one(text([*devices(FP1=LEFT_N), *MARKERS]))


def test_nexus_without_plates_gives_its_hip_angles_and_keeps_their_gaps():
    recording = one(text([*ANGLES[:105], *([141 + n, 0, *[""] * 6] for n in range(50)), *ANGLES[155:], *MARKERS]))
    assert (recording.instrument, recording.duration_s) == ("hips", 2.99)
    np.testing.assert_allclose(recording.channels["left_hip_deg"][-100:], HIP_DEG[-100:])


def test_a_pressure_point_keeps_its_name():
    names = ["time_s", "left_force_n", "right_force_n", "left_cop_ml_mm"]
    assert list(one(text([names, *lines(TIME_S, LEFT_N, RIGHT_N, HIP_DEG)])).channels) == names[1:]


def motion(names, columns, *facts, title="trial"):
    return text(
        [
            [title],
            ["version=1"],
            *([fact] for fact in facts),
            ["endheader"],
            ["time", *names],
            *lines(TIME_S, *columns),
        ],
        "\t",
    )


def reactions(right, left, up=1):
    names = [plate.format(axis) for plate in (right, left) for axis in "xyz"]
    parts = [force_n if axis == up else force_n / 9 for force_n in (RIGHT_N, LEFT_N) for axis in range(3)]
    return motion(names, parts)


@pytest.mark.parametrize(
    ("right", "left", "warnings"),
    [
        ("ground_force_r_v{}", "ground_force_l_v{}", 0),
        ("R_ground_force_v{}", "L_ground_force_v{}", 0),
        ("ground_force_v{}", "l_ground_force_v{}", 0),
        ("ground_force_calcn_r_v{}", "ground_force_calcn_l_v{}", 0),
        ("ground_force_v{}", "1_ground_force_v{}", 1),
        ("ground_force_v{}", "ground_force_v{}", 1),
        ("ground_force_1_v{}", "ground_force_2_v{}", 1),
    ],
)
def test_opensim_forces(right, left, warnings):
    assert_forces(one(reactions(right, left)), warnings)


def test_opensims_headings_are_known_in_a_plain_table():
    table = reactions("ground_force_r_v{}", "ground_force_l_v{}").partition("endheader\n")[2]
    assert_forces(one(table.replace("\t", ",")))


def test_a_laboratory_whose_z_is_up_does_not_get_its_shear_read():
    assert_forces(one(reactions("ground_force_r_v{}", "ground_force_l_v{}", up=2)), warnings=1)


@pytest.mark.parametrize(
    ("name", "fact", "factor"),
    [
        ("hip_flexion_{}", "inDegrees=yes", 1),
        ("hip_flexion_{}", "inDegrees=no", np.pi / 180),
        ("/jointset/hip_{0}/hip_flexion_{0}/value", "inDegrees=no", np.pi / 180),
    ],
)
def test_opensim_hip_angles(name, fact, factor):
    recording = one(
        motion(["knee_angle_r", *map(name.format, "rl")], [TIME_S, -factor * HIP_DEG, factor * HIP_DEG], fact)
    )
    np.testing.assert_allclose(recording.channels["left_hip_deg"], HIP_DEG)
    np.testing.assert_allclose(recording.channels["right_hip_deg"], -HIP_DEG)


@pytest.mark.parametrize(("title", "name"), [("Speeds", "a.sto"), ("ActuatorForces", "a.sto"), ("x", "a_controls.sto")])
def test_opensim_speeds_and_torques_are_not_taken_for_angles(title, name):
    with pytest.raises(InputError, match="neither ground reaction forces nor hip angles"):
        one(motion(["hip_flexion_r", "hip_flexion_l"], [HIP_DEG, -HIP_DEG], title=title), name=name)


def test_moticon_gives_its_total_forces_and_its_start():
    head = ["# Start time: 27.09.2023 10:21:14.922", "# Sensor insoles: Left SN1, Right SN2"]
    channels = ("pressure 1[N/cm²]", "acceleration X[g]", "angular X[dps]", "total force[N]")
    names = ["# time", *(f"{side} {channel}" for side in ("left", "right") for channel in channels)]
    rows = lines(TIME_S, *[HIP_DEG] * 3, LEFT_N, *[HIP_DEG] * 3, RIGHT_N)
    recording = one(text([*([line] for line in head), names, *rows], "\t"))
    assert_forces(recording)
    assert f"{recording.started_at:%Y-%m-%d %H:%M}" == "2023-09-27 10:21"


def loadsol(zones=(), separator="\t", late=0):
    """The right insole comes first. The left one's rows are `late` by some samples."""
    owners = [cell for side in "RL" for cell in ("", *(f"AB1-{side} {zone}" for zone in zones), f"AB1-{side}")]
    names = ["Time[secs]", *["Force[N]"] * (len(zones) + 1)] * 2
    left = [np.roll(column, late) for column in (TIME_S, *[LEFT_N / 3] * len(zones), LEFT_N)]
    rows = lines(TIME_S, *[RIGHT_N / 3] * len(zones), RIGHT_N, *left)
    return text([["walk.loadflux"], ["comment"], owners, names, *rows], separator)


@pytest.mark.parametrize(
    "content", [loadsol(), loadsol(("heel", "medial", "lateral")), loadsol((), "   "), loadsol(late=9)], ids=range(4)
)
def test_loadsol_gives_each_insoles_total_on_one_clock(content):
    assert_forces(one(content))


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (b"\2P\x10\0" + bytes(600), "C3D file.*Export the force plates"),
        (b"MATLAB 5.0 MAT-file" + bytes(200), "MATLAB file.*CSV"),
        (b"\x89HDF\r\n\x1a\n" + bytes(200), "HDF5"),
        (b'[{"sensor": "Gyroscope", "x": 1}]', "JSON"),
        (text(MARKERS), "marker positions"),
        (
            text([["PathFileType", 4, "(X/Y/Z)"], ["Frame#", "Time", "A"], *lines(TIME_S, TIME_S)], "\t"),
            "marker positions",
        ),
        (text([["time", "L.ASIS_x", "R.ASIS_x", "L.Heel_x"], *lines(*[TIME_S] * 4)]), "marker positions"),
    ],
    ids=range(7),
)
def test_what_is_not_read_is_called_by_its_name(content, name):
    with pytest.raises(InputError, match=name):
        one(content)

from pytest import approx

from gaithost.analysis import analyze
from gaithost.options import Options
from gaithost.reports.thesis_columns import THESIS_COLUMNS, thesis_row
from tests.support.hips import standing, walk


def test_the_scripts_columns_keep_their_names_order_and_units():
    row = thesis_row("Session_7", analyze(walk(14).recording, Options(distance_m=6)))
    expected = {
        "Filename": "Session_7",
        "Total Steps": 14,
        "Steps - Left Leg": 7,
        "Steps - Right Leg": 7,
        "Cadence": approx(63.2, abs=0.5),
        "Avg Step Length": approx(0.43, abs=0.01),
        "Avg Stride Length": approx(0.86, abs=0.02),
        "Distance": 6,
        "Avg Step Time - Left Leg": approx(0.95, abs=0.02),
        "Avg Step Time - Right Leg": approx(0.95, abs=0.02),
        "Avg Single Support Time": approx(0.7, abs=0.07),
        "Avg Double Support Time": approx(0.25, abs=0.07),
        "Avg Stance Time": approx(1.2, abs=0.07),
        "Avg Stride Time - Left Leg": approx(1.9, abs=0.02),
        "Avg Stride Time - Right Leg": approx(1.9, abs=0.02),
        "Avg Stride Time": approx(1.9, abs=0.02),
        "Avg Gait Speed": approx(45, abs=1),
        "Avg Stride Speed": approx(45, abs=1),
        "Swing Time": approx(0.7, abs=0.07),
    }
    assert row == expected
    assert tuple(row) == tuple(expected) == THESIS_COLUMNS


def test_unknown_figures_leave_their_cells_empty():
    row = thesis_row("still", analyze(standing()))
    assert (row["Total Steps"], row["Cadence"], row["Avg Gait Speed"]) == (0, None, None)

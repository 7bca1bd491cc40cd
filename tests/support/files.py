"""Small input files, written as their programs write them."""

from io import BytesIO

import numpy as np
from xlsxwriter import Workbook

SWALKER_HEADER = [
    "Id Data", "Id Sesion", "Time (ms)", "Left Hip Real", "Right Hip Real", "Weigth Gauge", "Direction",
    "Left hip ROM (acc)", "Right hip ROM (acc)",
]  # fmt: skip


def swalker_rows(session=7, strides=8, stride_s=2.0, rate_hz=10):
    """Hips that swing against each other, stamped on arrival."""
    rng = np.random.default_rng(session)
    time_s = np.arange(0, strides * stride_s, 1 / rate_hz)
    stamps = 1_680_000_000_000 + 3_600_000 * session + np.round(1000 * time_s + rng.uniform(0, 15, len(time_s)))
    left = 15 * np.sin(2 * np.pi * time_s / stride_s)
    hips = (np.array([left, -left]) + rng.normal(0, 0.2, (2, len(left)))).round(2).tolist()
    return [
        [row + 1, session, stamp, left_deg, right_deg, 30, "f", 0, 0]
        for row, (stamp, left_deg, right_deg) in enumerate(zip(stamps.astype(int).tolist(), *hips, strict=True))
    ]


def text(rows, separator=",", end="\n"):
    return "".join(separator.join(map(str, row)) + end for row in rows)


def workbook(**sheets):
    file = BytesIO()
    with Workbook(file, {"in_memory": True, "default_date_format": "yyyy-mm-dd hh:mm:ss.000"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for line, row in enumerate(rows):
                sheet.write_row(line, 0, row)
    return file.getvalue()

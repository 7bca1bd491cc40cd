import subprocess
import sys

import pandas as pd

import gaithost
from gaithost.readers.plain_csv import write_csv
from gaithost.simulation import ankle


def test_read_analyse_and_tabulate(tmp_path):
    write_csv(ankle.generate(20), tmp_path / "walk.csv")
    result = gaithost.analyze(gaithost.read(str(tmp_path / "walk.csv")), gaithost.Options(distance_m=20))
    sessions = pd.DataFrame(gaithost.table({"first": result, "again": result}))
    assert list(sessions["file"]) == ["first", "again"]
    assert sessions["distance_m"].tolist() == [20, 20]
    assert pd.DataFrame(result.tables["strides"])["stride_time_s"].between(0.8, 1.5).all()


def test_help_imports_nothing_heavy():
    script = "import sys; from gaithost.cli import build_app; build_app(); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert "typer" in loaded
    assert not {"numpy", "scipy", "matplotlib", "sqlalchemy", "fastapi", "bleak"} & set(loaded)

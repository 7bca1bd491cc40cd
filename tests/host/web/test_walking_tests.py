import pytest

from tests.support.clinic import api_client, ok
from tests.support.pages import new_patient, new_session


def test_typed_results_are_scored_listed_corrected_and_binned(app, site, actors):
    client, patient, other = (
        api_client(app, actors["therapist"]),
        new_patient(site),
        new_patient(site, "Demo patient 2"),
    )
    path = f"/api/patients/{patient}/tests"
    walk = {"kind": "10m", "performed_at": "2025-03-01T10:00:00Z", "times_s": [7, 8], "conditions": {"aid": "stick"}}
    first = ok(client.post(path, json=walk))
    ok(client.post(path, json={"kind": "6min", "performed_at": "2025-03-02T10:00:00Z", "distance_m": 310}))
    listed = ok(client.get(path))
    assert [(each["kind"], each["value"], each["unit"]) for each in listed["items"]] == [
        ("6min", 310, "m"),
        ("10m", 0.8, "m/s"),
    ]
    assert (
        listed["items"][0]["conditions"]["aid"]
        == ok(client.get(f"/api/patients/{patient}/conditions"))["aid"]
        == "stick"
    )
    assert [ok(client.get(path, params={"aid": aid}))["total"] for aid in ("stick", "none")] == [2, 0]

    for wrong in (
        {"times_s": []},
        {"times_s": [0]},
        {"performed_at": "2062-01-01T10:00:00Z"},
        {"session_ids": [new_session(site, other)]},
    ):
        assert client.post(path, json=walk | wrong).status_code in (400, 422)
    assert ok(client.patch(f"{path}/{first['id']}", json={"times_s": [6, 6]}))["value"] == pytest.approx(1)
    assert client.delete(f"/api/patients/{other}/tests/{first['id']}").status_code == 404
    ok(client.delete(f"{path}/{first['id']}"))
    assert ok(client.get(path))["total"] == 1
    ok(client.post(f"/api/bin/tests/{first['id']}/restore"))
    assert [series["name"] for series in ok(client.get(f"/api/patients/{patient}/progress"))["tests"]] == [
        "6min",
        "10m",
    ]

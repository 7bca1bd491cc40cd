import re
import threading

from gaithost.web.site import Exposure
from tests.support.clinic import add_users, api_client, make_app, make_site, ok


def test_every_link_of_the_therapists_and_patients_pages_opens(client):
    pages = {"therapist.md": client.get("/manual").text, "patient.md": client.get("/manual/patient.md").text}
    assert "For the therapist" in pages["therapist.md"] and "<table>" in pages["patient.md"]
    links = {link for page in pages.values() for link in re.findall(r'href="(?:/manual/)?([\w-]+\.md)#?([^"]*)"', page)}
    assert len(links) > 5
    for name, anchor in links:
        answer = client.get(f"/manual/{name}")
        assert answer.status_code == 200 and (not anchor or f'id="{anchor}"' in answer.text), (name, anchor)
    assert client.get("/manual/images/stride.png").headers["content-type"] == "image/png"
    assert {client.get(f"/manual/{name}").status_code for name in ("..%2FREADME.md", "images", "none.md")} == {404}


def test_quitting_waits_for_work_under_way(client, site, actors):
    done = threading.Event()
    site.jobs.start(actors["therapist"], "download", lambda _: done.wait())
    assert "A download is under way" in client.post("/api/quit").json()["error"] and not site.quitting.is_set()
    done.set()
    site.jobs.close()
    ok(client.post("/api/quit"))
    assert site.quitting.is_set()


def test_a_shared_server_cannot_be_quit_from_a_page(tmp_path, site):
    shared = make_site(tmp_path, database=site.database, exposure=Exposure(("clinic.test",), tls=True))
    client = api_client(make_app(shared), add_users(site.database)["administrator"], base_url="https://localhost")
    assert client.post("/api/quit").status_code == 403 and "Quit gaithost" not in client.get("/patients").text

"""What the pages' routes answer, without a browser."""

import re
from pathlib import Path

from gaithost import web
from tests.support.clinic import api_client


def test_a_stranger_is_sent_to_the_login_and_the_wanted_page_is_kept(app, actors):
    answer = api_client(app).get("/record?patient=3", follow_redirects=False)
    assert answer.headers["location"] == "/login?next=%2Frecord%3Fpatient%3D3"


def test_only_this_machine_is_offered_the_first_account(app):
    assert "Create the account" in api_client(app).get("/").text
    elsewhere = api_client(app, address="192.0.2.1", base_url="https://localhost").get("/").text
    assert "is not set up yet" in elsewhere and "<form" not in elsewhere


def test_a_refusal_is_a_page_with_its_reason(client):
    for path, status, reason in (
        ("/patients/7", 404, "There is no patient 7."),
        ("/patients/seven", 422, "There is no page at this address."),
        ("/users", 403, "This is only for administrators."),
    ):
        answer = client.get(path)
        assert answer.status_code == status and f"<p>{reason}</p>" in answer.text


def test_plotly_comes_from_the_installed_package_and_is_sent_once(app):
    client = api_client(app)
    script = client.get("/static/plotly.min.js")
    assert script.headers["content-type"].startswith("text/javascript") and "plotly.js" in script.text[:100]
    assert client.get("/static/plotly.min.js", headers={"If-None-Match": script.headers["etag"]}).status_code == 304


def test_no_script_or_template_turns_text_into_markup():
    sources = [file for file in Path(web.__file__).parent.rglob("*") if file.suffix in (".js", ".html")]
    parsing = re.compile(r"innerHTML|outerHTML|insertAdjacentHTML|document\.write|\|\s*safe\b")
    # The manual is our own Markdown, and holds nothing that a user wrote.
    assert [file.name for file in sources if parsing.search(file.read_text(encoding="utf-8"))] == ["manual.html"]

"""The way in, tried as a new user would."""

import re

from playwright.sync_api import expect
from pypdf import PdfReader

from gaithost.clinic.accounts import audit
from tests.support.browser import downloaded, fill_in, press, visiting
from tests.support.clinic import PASSWORD, running


def test_browser_from_the_first_run_to_the_pdf(chromium, site):
    with running(site) as address, visiting(chromium, address) as page:
        page.goto("/")
        fill_in(page, {"Your name": "Demo therapist", "User name": "first"})
        fill_in(page, {"Password": PASSWORD, "Repeat the password": PASSWORD})
        press(page, "Create the account")

        press(page, "Add a patient")
        fill_in(page, {"Name": "Démo patient 1", "Birth year": "58", "Weight (kg)": "78"})
        page.get_by_label("Injured side").select_option("Left")
        press(page, "Save")
        expect(page.get_by_role("alert")).to_contain_text("four digits")
        fill_in(page, {"Birth year": "1958"})
        press(page, "Save")
        expect(page.get_by_role("heading", name="Démo patient 1")).to_be_visible()

        page.get_by_role("link", name="Pair a device").click()
        press(page, "Find devices")
        press(page, "Pair Simulated ankle cue")
        expect(page.get_by_text("In reach", exact=True)).to_be_visible()
        press(page, "Download")

        # The walk is from before any loan, so the therapist is asked.
        press(page, "Choose the patient")
        page.get_by_role("dialog").get_by_label("Patient").select_option("Démo patient 1 (born 1958)")
        press(page, "Save")
        expect(page.get_by_role("link", name="Démo patient 1")).to_be_visible()
        session = page.locator("a.main").first.get_attribute("href")
        press(page, "Download")
        expect(page.get_by_text("The device has nothing new.")).to_be_visible()

        page.goto(session)
        figures = page.locator("#headline .value")
        expect(figures).to_have_count(4)
        expect(figures.first).to_contain_text("m/s")
        cadence = page.request.get(f"/api{session}").json()["metrics"]["cadence_spm"]["value"]
        assert 80 < cadence < 130
        expect(figures.nth(2)).to_have_text(f"{cadence:.1f}steps/min")
        expect(page.locator("#charts .scatterlayer .point").first).to_be_visible()

        report = downloaded(page, "Session PDF")
        assert re.fullmatch(r"Démo patient 1 .* ankle report\.pdf", report.suggested_filename)
        first_page = PdfReader(report.path()).pages[0].extract_text()
        assert all(text in first_page for text in ("Démo patient 1", f"{cadence:.1f} steps/min", "Simulated"))
    assert audit.list_entries(site.database, action="exported").total == 1


def test_browser_registration_is_checked_as_typed_and_needs_approval(chromium, site, actors):
    with running(site) as address, visiting(chromium, address) as page:
        page.goto("/register")
        fill_in(page, {"User name": "therapist", "E-mail": "nobody", "Password": "short", "Repeat the password": "s"})
        expect(page.get_by_role("alert")).to_contain_text(["is taken", "name@example.org", "characters", "differ"])
        fill_in(page, {"Your name": "Demo researcher 2", "User name": "second", "E-mail": ""})
        fill_in(page, {"Password": PASSWORD, "Repeat the password": PASSWORD})
        expect(page.get_by_role("alert")).to_have_count(0)
        page.get_by_label("Role").select_option("researcher")
        press(page, "Send the request")
        expect(page.get_by_text("Your request is sent")).to_be_visible()

        page.goto("/login?next=//localhost:1/")
        fill_in(page, {"User name": "second", "Password": PASSWORD})
        page.keyboard.press("Enter")
        expect(page.get_by_role("alert")).to_contain_text("waiting for the administrator")

        with visiting(chromium, address, site, actors["administrator"]) as administrator:
            administrator.goto("/")
            administrator.get_by_role("link", name="Review").click()
            press(administrator, "Approve")
            expect(administrator.locator("#users")).to_contain_text("Demo researcher 2")
            administrator.goto("/audit")
            administrator.get_by_label("Who").select_option("second")
            expect(administrator.locator("tbody td:nth-child(2)").last).to_have_text("second")

        press(page, "Log in")
        expect(page).to_have_url("/research")
        assert downloaded(page, "Export all sessions as JSON").suggested_filename == "gaithost-sessions.json"
        page.locator("header summary").click()
        press(page, "Log out")
        expect(page).to_have_url("/login")


def test_browser_preferences_tokens_and_password(page):
    page.goto("/account")
    expect(page.get_by_text("You have no tokens.")).to_be_visible()
    page.get_by_label("Theme").select_option("Dark")
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")
    with page.expect_response("**/preferences"):
        page.get_by_label("Left leg").fill("#cc0000")

    press(page, "New token")
    fill_in(page, {"What it is for": "A script"})
    press(page, "Create")
    bearer = {"Authorization": f"Bearer {page.locator('#fresh-token code').inner_text()}"}
    assert page.request.get("/api/me", headers=bearer).ok
    press(page, "Revoke")
    expect(page.get_by_text("You have no tokens.")).to_be_visible()
    assert page.request.get("/api/me", headers=bearer).status == 401

    new = "nine blue crutches"
    fill_in(page, {"Present password": PASSWORD, "New password": new, "Repeat the new one": new})
    press(page, "Change the password")
    expect(page.get_by_text("Your password is changed.")).to_be_visible()
    page.get_by_label("Show event labels").uncheck()
    expect(page.get_by_text("Saved.")).to_be_visible()

    page.goto("/import")
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")
    expect(page.locator("span.left")).to_have_css("--left", "#cc0000")

    # A login that has run out leads to the login page, and from there back.
    page.context.clear_cookies()
    page.locator("#files").set_input_files({"name": "walk.csv", "mimeType": "text/csv", "buffer": b"1"})
    fill_in(page, {"User name": "therapist", "Password": new})
    press(page, "Log in")
    expect(page).to_have_url("/import")

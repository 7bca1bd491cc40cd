"""The manual, inside the application and offline: the folder `docs`, which a wheel carries as `gaithost_manual`."""

import re
from functools import cache
from pathlib import Path

from fastapi import APIRouter, Request, Response
from fastapi.responses import FileResponse, RedirectResponse
from markdown_it import MarkdownIt

import gaithost
from gaithost.clinic.errors import NotFoundError
from gaithost.web.access import AnyUser
from gaithost.web.pages.layout import render

router = APIRouter(prefix="/manual", include_in_schema=False)
_BESIDE_THE_PACKAGE = Path(gaithost.__file__).parents[1]
_INSTALLED = _BESIDE_THE_PACKAGE / "gaithost_manual"
_FOLDER = _INSTALLED if _INSTALLED.is_dir() else _BESIDE_THE_PACKAGE.parent / "docs"


@router.get("")
def first_page(_: AnyUser) -> Response:
    return RedirectResponse("/manual/therapist.md", 303)


@router.get("/images/{name}")
def picture(name: str, _: AnyUser) -> Response:
    return FileResponse(_listed(_FOLDER / "images", name))


@router.get("/{name}")
def manual_page(request: Request, name: str, _: AnyUser) -> Response:
    title, html = _rendered(_listed(_FOLDER, name))
    return render(request, "manual.html", title=title, html=html)


def _listed(folder: Path, name: str) -> Path:
    files = {file.name: file for file in folder.glob("*.*")}
    if name not in files:
        raise NotFoundError("The manual has no such page.")
    return files[name]


@cache
def _rendered(file: Path) -> tuple[str, str]:
    markdown = MarkdownIt("commonmark", {"html": False}).enable("table")
    tokens = markdown.parse(file.read_text(encoding="utf-8"))
    headings = [(token, tokens[at + 1].content) for at, token in enumerate(tokens) if token.type == "heading_open"]
    for token, words in headings:  # The anchors that GitHub makes, as the pages link to those.
        token.attrSet("id", re.sub(r"[^\w -]", "", words).lower().replace(" ", "-"))
    html = markdown.renderer.render(tokens, markdown.options, {})
    # What scrolls sideways has to take the keyboard's focus.
    html = html.replace("<table>", '<div class="scrolls" tabindex="0"><table>').replace("</table>", "</table></div>")
    return headings[0][1], html.replace("<pre>", '<pre class="scrolls" tabindex="0">')

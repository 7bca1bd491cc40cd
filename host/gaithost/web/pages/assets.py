"""Scripts, styles and the logo. plotly's script comes from its installed package, so nothing loads from outside."""

import mimetypes
from importlib.util import find_spec
from pathlib import Path

from starlette.responses import Response
from starlette.staticfiles import StaticFiles
from starlette.types import Scope

_PLOTLY = "plotly.min.js"
# Windows takes these from its registry, where they are often wrong, and browsers then refuse the files.
for _suffix, _media_type in {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}.items():
    mimetypes.add_type(_media_type, _suffix)


class Assets(StaticFiles):
    def __init__(self) -> None:
        super().__init__(directory=Path(__file__).parents[1] / "static")
        plotly = find_spec("plotly")
        assert plotly and plotly.origin
        self._plotly = StaticFiles(directory=Path(plotly.origin).parent / "package_data")

    async def get_response(self, path: str, scope: Scope) -> Response:
        answer = self._plotly.get_response if path == _PLOTLY else super().get_response
        response = await answer(path, scope)
        response.headers["Cache-Control"] = "no-cache"  # Kept by the browser, which asks whether it has changed.
        return response

"""The logo as an icon, in the formats that menus want."""

from pathlib import Path

_SIDE = 1024
_UNIT = _SIDE / 32
"""web/static/logo.svg is 32 units wide."""


def write_icon(file: Path) -> Path:
    """A `.png`, `.ico` or `.icns`."""
    from PIL import Image, ImageDraw

    image = Image.new("RGBA", (_SIDE, _SIDE))
    pen = ImageDraw.Draw(image)

    def around(x: float, y: float, radius: float) -> list[float]:
        return [_UNIT * edge for edge in (x - radius, y - radius, x + radius, y + radius)]

    for colour, x, start_deg in (("#e8801a", 12, 109.5), ("#2f7fe0", 20, 289.5)):
        pen.arc(around(16, 16, 14.5), start_deg, start_deg + 141, colour, round(5 * _UNIT))
        for y in (4.7, 27.3):
            pen.ellipse(around(x, y, 2.5), colour)
    pen.ellipse(around(16, 16, 3.5), "#0f9d94")
    file.parent.mkdir(parents=True, exist_ok=True)
    image.resize((512, 512), Image.Resampling.LANCZOS).save(file)
    return file

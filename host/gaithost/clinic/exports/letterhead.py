"""The clinic's name and logo, which head every PDF."""

from io import BytesIO

from sqlalchemy import select

from gaithost.clinic.accounts import audit
from gaithost.clinic.accounts.audit import Actor
from gaithost.clinic.database.connection import Database
from gaithost.clinic.database.tables import StoredLetterhead
from gaithost.errors import InputError
from gaithost.reports.pdf.content import Letterhead

_MOST_PIXELS = 25_000_000
_KEPT_SIZE = (900, 300)


def get_letterhead(database: Database) -> Letterhead:
    with database.reading() as transaction:
        stored = transaction.scalar(select(StoredLetterhead))
        return Letterhead(stored.name, stored.logo) if stored else Letterhead()


def change_letterhead(database: Database, actor: Actor, **changes: str | bytes | None) -> None:
    with database.writing() as transaction:
        stored = transaction.scalar(select(StoredLetterhead)) or StoredLetterhead(name="")
        for name, value in changes.items():
            setattr(stored, name, value)
        transaction.add(stored)
        audit.note(transaction, actor, "changed", stored, ", ".join(changes))


def as_logo(picture: bytes) -> bytes:
    """Drawn anew as a small PNG, so that nothing but its pixels is kept or served."""
    from PIL import Image, ImageOps

    try:
        with Image.open(BytesIO(picture), formats=("PNG", "JPEG")) as image:
            if image.width * image.height > _MOST_PIXELS:
                raise Image.DecompressionBombError
            logo = ImageOps.exif_transpose(image).convert("RGBA")
    except Image.DecompressionBombError as error:
        raise InputError("This picture is too large for a logo. Save a smaller one.") from error
    except (OSError, SyntaxError, ValueError) as error:
        raise InputError("The logo must be a PNG or JPEG picture, and this is none, or is damaged.") from error
    logo.thumbnail(_KEPT_SIZE)
    content = BytesIO()
    logo.save(content, "PNG")
    return content.getvalue()

"""An uploaded logo is decoded and drawn afresh, so that nothing but its pixels is ever served."""

from io import BytesIO
from typing import IO

from django.utils.translation import gettext as _
from PIL import Image, ImageOps

from core.errors import BadInput

FORMATS = ("PNG", "JPEG", "WEBP", "GIF")
MAX_MEGABYTES = 5
MAX_MEGAPIXELS = 25
STORED_SIZE = (800, 400)


def as_png(upload: IO[bytes]) -> bytes:
    limit = MAX_MEGABYTES * 2**20
    content = upload.read(limit + 1)
    too_large = BadInput(
        _("The logo is too large: at most %(size)d MB and %(pixels)d megapixels.")
        % {"size": MAX_MEGABYTES, "pixels": MAX_MEGAPIXELS}
    )
    if len(content) > limit:
        raise too_large
    try:
        # Once loaded, WeasyPrint has Pillow accept files that are cut short; `verify` does not.
        Image.open(BytesIO(content), formats=FORMATS).verify()
        with Image.open(BytesIO(content), formats=FORMATS) as source:
            if source.width * source.height > MAX_MEGAPIXELS * 10**6:
                raise too_large
            picture = ImageOps.exif_transpose(source).convert("RGBA")
    except Image.DecompressionBombError as error:
        raise too_large from error
    except (OSError, SyntaxError, ValueError) as error:
        raise BadInput(_("The logo cannot be read as a PNG, JPEG, WebP or GIF image.")) from error
    picture.thumbnail(STORED_SIZE)
    picture.info = {}
    output = BytesIO()
    picture.save(output, "PNG")
    return output.getvalue()

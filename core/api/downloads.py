"""How a download is described in the schema."""

from drf_spectacular.types import OpenApiTypes

PDF = {(200, "application/pdf"): OpenApiTypes.BINARY}

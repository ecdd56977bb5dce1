from django.urls import URLPattern, path

from schemes.models import Material, Parameter
from schemes.views import catalogue, catalogue_edits


def _edits(kind: catalogue_edits.EntryType) -> list[URLPattern]:
    """`material_add` takes the owner's pk; `material_edit` and the rest take the entry's."""
    own = f"catalogue/{kind.name}s/"
    owner = f"catalogue/{kind.parent}s/<int:pk>/{kind.name}s/" if kind.parent else own
    views = {"edit": catalogue_edits.edit, "delete": catalogue_edits.delete}
    if kind.model in (Material, Parameter):
        views["retire"] = catalogue_edits.retire
    return [
        path(f"{owner}add/", catalogue_edits.add, {"kind": kind}, name=f"{kind.name}_add"),
        *(
            path(f"{own}<int:pk>/{verb}/", view, {"kind": kind}, name=f"{kind.name}_{verb}")
            for verb, view in views.items()
        ),
    ]


urlpatterns = [
    path("catalogue/", catalogue.schemes, name="catalogue"),
    path("catalogue/schemes/<int:pk>/", catalogue.scheme, name="scheme"),
    path(
        "catalogue/schemes/<int:pk>/edition/<slug:edition>/",
        catalogue_edits.apply_edition,
        name="scheme_edition",
    ),
    path("catalogue/materials/<int:pk>/", catalogue.material, name="material"),
    path("catalogue/parameters/", catalogue.parameters, name="parameters"),
    path("catalogue/parameters/<int:pk>/", catalogue.parameter, name="parameter"),
    path(
        "catalogue/statements/<int:pk>/confirm/", catalogue_edits.confirm, name="statement_confirm"
    ),
    path("catalogue/methods/", catalogue.methods, name="methods"),
    path("catalogue/techniques/", catalogue.techniques, name="techniques"),
    path("catalogue/conditions/", catalogue.conditions, name="conditions"),
    *(route for kind in catalogue_edits.KINDS.values() for route in _edits(kind)),
]

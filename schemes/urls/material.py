from django.urls import path

from schemes.views import material

urlpatterns = [
    path("rounds/<int:pk>/material/", material.overview, name="material_checks"),
    *(
        path(
            f"rounds/<int:pk>/material/<int:item_pk>/{name}/",
            material.record,
            {"name": name},
            name=f"material_{name}",
        )
        for name in material.ACTIONS
    ),
    path(
        "rounds/<int:pk>/material/checks/<int:check_pk>/accept/",
        material.accept,
        name="material_accept",
    ),
]

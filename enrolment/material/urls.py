from django.urls import path

from enrolment.material import views

urlpatterns = [
    path("rounds/<int:pk>/material/", views.overview, name="material_checks"),
    *(
        path(
            f"rounds/<int:pk>/material/<int:item_pk>/{name}/",
            views.record,
            {"name": name},
            name=f"material_{name}",
        )
        for name in views.ACTIONS
    ),
    path(
        "rounds/<int:pk>/material/checks/<int:check_pk>/accept/",
        views.accept,
        name="material_accept",
    ),
]

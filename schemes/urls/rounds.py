from django.urls import URLPattern, URLResolver, include, path

from schemes.views import round_rows, rounds

material = [
    path("", round_rows.edit_material, name="round_material"),
    path("remove/", round_rows.remove_material, name="round_material_remove"),
    path("add/", round_rows.add_parameters, name="round_parameters_add"),
]
parameter = [
    path("", round_rows.edit_parameter, name="round_parameter"),
    path("remove/", round_rows.remove_parameter, name="round_parameter_remove"),
    path("consensus/", round_rows.edit_consensus, name="round_consensus"),
    path("statements/new/", round_rows.edit_statement, name="round_statement_add"),
    path("statements/<int:statement_pk>/", round_rows.edit_statement, name="round_statement"),
    path(
        "statements/<int:statement_pk>/remove/",
        round_rows.remove_statement,
        name="round_statement_remove",
    ),
]
setup: list[URLPattern | URLResolver] = [
    path("", rounds.setup, name="round_setup"),
    *(
        path(f"{section}/", rounds.edit, {"section": section}, name=f"round_{section}")
        for section in rounds.SECTIONS
    ),
    path("confirm/", rounds.confirm, name="round_confirm"),
    path("announce/", rounds.announce, name="round_announce"),
    path("discard/", rounds.discard, name="round_discard"),
    path("materials/new/", round_rows.add_material, name="round_material_add"),
    path("materials/<int:item_pk>/", include(material)),
    path("parameters/<int:parameter_pk>/", include(parameter)),
]
urlpatterns = [
    path("rounds/new/", rounds.choose_scheme, name="round_create"),
    path("rounds/new/<int:scheme_pk>/", rounds.create, name="round_from_catalogue"),
    path("rounds/<int:pk>/copy/", rounds.copy_round, name="round_copy"),
    path("rounds/<int:pk>/setup/", include(setup)),
]

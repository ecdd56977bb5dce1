from django.urls import path

from workbench.views import materials, studies

STUDY = "workbench/studies/<int:pk>"
MATERIAL = "workbench/materials/<int:pk>"

urlpatterns = [
    path("workbench/studies/", studies.studies, name="studies"),
    path("workbench/studies/new/", studies.new, name="new_study"),
    path("workbench/studies/import/", studies.import_, name="import_study"),
    path(f"{STUDY}/", studies.study, name="study"),
    path(f"{STUDY}/add/<slug:section>/", studies.add_element, name="add_element"),
    path(f"{STUDY}/remove/<slug:section>/", studies.remove_element, name="remove_element"),
    path(f"{STUDY}/approve/", studies.approve, name="approve_study"),
    path(f"{STUDY}/revise/", studies.revise, name="revise_study"),
    path(f"{STUDY}/delete/", studies.delete, name="delete_study"),
    path(f"{STUDY}/study.json", studies.export, name="export_study"),
    path(f"{STUDY}/report.pdf", studies.report, name="study_report"),
    path("workbench/materials/", materials.register, name="materials"),
    path("workbench/materials/new/", materials.edit, name="new_material"),
    path(f"{MATERIAL}/", materials.edit, name="material"),
    path(f"{MATERIAL}/delete/", materials.delete, name="delete_material"),
    path(f"{MATERIAL}/certificate.pdf", materials.certificate, name="material_certificate"),
]

from django.urls import path

from schemes.views import subcontractors as views

urlpatterns = [
    path("subcontractors/", views.register, name="subcontractors"),
    path("subcontractors/new/", views.edit, name="subcontractor_add"),
    path("subcontractors/<int:pk>/", views.edit, name="subcontractor_edit"),
    path("subcontractors/<int:pk>/qualify/", views.qualify, name="subcontractor_qualify"),
    path(
        "subcontractors/qualifications/<int:pk>/withdraw/",
        views.withdraw,
        name="qualification_withdraw",
    ),
    path(
        "subcontractors/qualifications/<int:pk>/evidence/",
        views.evidence,
        name="qualification_evidence",
    ),
    path("rounds/<int:pk>/material/subcontractors/", views.assign, name="round_subcontractors"),
]

from django.urls import path

from reports.appeals import views

urlpatterns = [
    path("complaints/", views.procedure, name="complaints"),
    path("appeals/", views.appeal_list, name="appeals"),
    path("appeals/new/", views.lodge, name="appeal_new"),
    path("appeals/<int:pk>/", views.detail, name="appeal"),
    path("appeals/<int:pk>/assign/", views.assign, name="appeal_assign"),
    path("appeals/<int:pk>/decide/", views.decide, name="appeal_decide"),
    path("appeals/<int:pk>/stand-down/", views.stand_down, name="appeal_stand_down"),
    path("appeals/<int:pk>/message/", views.write, name="appeal_write"),
    path("appeals/<int:pk>/withdraw/", views.withdraw, name="appeal_withdraw"),
    path("appeals/<int:pk>/carried-out/", views.carry_out, name="appeal_carry_out"),
]

from django.urls import path

from config.portal.privacy import views

urlpatterns = [
    path("profile/data/", views.export, name="own_data"),
    path("people/", views.people, name="people"),
    path("people/<int:pk>/data/", views.export, name="personal_data"),
    path("people/<int:pk>/anonymise/", views.forget, name="anonymise"),
    path("staff/rounds/", views.handovers, name="handovers"),
    path("staff/rounds/<int:pk>/", views.handover, name="handover"),
]

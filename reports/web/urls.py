from django.urls import path

from reports.web import views

urlpatterns = [
    path("reports/<int:pk>/", views.summary, name="web"),
    path("reports/<int:pk>/parameters/<str:key>/", views.parameter, name="web_parameter"),
]

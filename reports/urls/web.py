from django.urls import path

from reports.views import web

urlpatterns = [
    path("reports/<int:pk>/", web.summary, name="web"),
    path("reports/<int:pk>/parameters/<str:key>/", web.parameter, name="web_parameter"),
]

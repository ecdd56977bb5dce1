from django.urls import path

from accounts.views import imports

urlpatterns = [
    path("laboratories/import/", imports.upload, name="import"),
    path("laboratories/import/confirm/", imports.confirm, name="import_confirm"),
    path("laboratories/import/template/", imports.template, name="import_template"),
]

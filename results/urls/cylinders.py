from django.urls import path

from results.views import cylinders

ALL = "rounds/<int:pk>/cylinders/"
ONE = f"{ALL}<int:cylinder_id>/"

urlpatterns = [
    path(ALL, cylinders.cylinders, name="cylinders"),
    path(f"{ALL}add/<int:item_id>/", cylinders.edit, name="cylinder_add"),
    path(f"{ALL}import/", cylinders.upload, name="cylinders_import"),
    path(f"{ALL}import/blank.csv", cylinders.blank_table, name="cylinders_blank"),
    path(f"{ALL}draw/", cylinders.draw, name="cylinders_draw"),
    path(ONE, cylinders.certificate, name="cylinder"),
    path(f"{ONE}edit/", cylinders.edit, name="cylinder_edit"),
    path(f"{ONE}delete/", cylinders.delete, name="cylinder_delete"),
    path(f"{ONE}assign/", cylinders.assign, name="cylinder_assign"),
    path(f"{ONE}unassign/", cylinders.unassign, name="cylinder_unassign"),
    path(f"{ONE}replace/", cylinders.replace, name="cylinder_replace"),
]

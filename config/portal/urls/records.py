from django.urls import path

from config.portal.records import views

urlpatterns = [
    path("rounds/<int:pk>/audit/", views.round_audit, name="round_audit"),
    path("audit/", views.audit, name="audit"),
    path("outbox/", views.outbox, name="outbox"),
    path("outbox/resend/", views.resend_failures, name="outbox_resend_failures"),
    path("outbox/<int:pk>/resend/", views.resend, name="outbox_resend"),
]

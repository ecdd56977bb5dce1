from django.urls import path

from enrolment.views import adhesion, enrolments, participants

urlpatterns = [
    path("rounds/<int:pk>/adhesion/", adhesion.adhere, name="adhere"),
    path("adhesions/<int:pk>/withdraw/", adhesion.withdraw, name="withdraw"),
    path("adhesions/<int:pk>/accept/", adhesion.accept, name="accept"),
    path("adhesions/<int:pk>/decline/", adhesion.decline, name="decline"),
    path("rounds/<int:pk>/participants/", participants.participants, name="participants"),
    path("rounds/<int:pk>/participants/add/", participants.record, name="record_adhesions"),
    path("rounds/<int:pk>/participants/enrol/", participants.enrol_all, name="enrol_all"),
    path("rounds/<int:pk>/participants/late/", participants.enrol_latecomer, name="latecomer"),
    path("enrolments/<int:pk>/cancel/", enrolments.cancel, name="cancel"),
    path("enrolments/<int:pk>/receipt/", enrolments.receipt, name="receipt"),
    path(
        "enrolments/<int:pk>/cancellation-receipt/",
        enrolments.cancellation_receipt,
        name="cancellation_receipt",
    ),
]

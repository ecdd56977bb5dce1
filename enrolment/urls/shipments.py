from django.urls import path

from enrolment.views import shipments

ROUND = "rounds/<int:pk>/shipments/"
OWN = "enrolments/<int:pk>/parcel/"

urlpatterns = [
    path(ROUND, shipments.shipments, name="shipments"),
    path(f"{ROUND}list.csv", shipments.shipping_csv, name="shipping_csv"),
    path(f"{ROUND}list.pdf", shipments.shipping_pdf, name="shipping_pdf"),
    path(f"{ROUND}requests/<int:request_id>/send/", shipments.send_spare, name="spare_send"),
    path(
        f"{ROUND}requests/<int:request_id>/decline/", shipments.decline_spare, name="spare_decline"
    ),
    path(OWN, shipments.parcel, name="parcel"),
    path(f"{OWN}<int:number>/received/", shipments.confirm_receipt, name="parcel_received"),
    path(f"{OWN}spare/", shipments.request_spare, name="spare_request"),
]

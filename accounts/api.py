"""Who a token is, and the secretariat's register of laboratories."""

from typing import Any

import django_filters
from django.db.models import QuerySet
from django.urls import path
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers

from accounts.authentication import ApiRequest, StaffToken
from accounts.models import ApiToken, Laboratory, Role
from accounts.permissions import can_keep_laboratories
from accounts.selectors import Standing, register


class OwnLaboratorySerializer(serializers.ModelSerializer):
    is_member = serializers.SerializerMethodField()

    class Meta:
        model = Laboratory
        fields = ["id", "name", "is_member"]

    def get_is_member(self, laboratory: Laboratory) -> bool:
        return laboratory.is_member_on(timezone.localdate())


class MeSerializer(serializers.Serializer):
    name = serializers.CharField(source="user.name")
    email = serializers.CharField(source="user.email")
    laboratory = OwnLaboratorySerializer(allow_null=True, help_text="Null for a staff token.")
    roles = serializers.ListField(
        source="role_names",
        child=serializers.ChoiceField([role.name.lower() for role in Role]),
        help_text="Empty for a laboratory's token.",
    )
    token_name = serializers.CharField(source="name")
    token_expires_at = serializers.DateTimeField(source="expires_at", allow_null=True)


@extend_schema(tags=["accounts"], summary="Who this token acts for")
class Me(generics.RetrieveAPIView):
    request: ApiRequest
    serializer_class = MeSerializer
    filter_backends = ()

    def get_object(self) -> ApiToken:
        return self.request.auth


class RegisteredLaboratorySerializer(serializers.ModelSerializer):
    standing = serializers.ChoiceField(Standing.choices)
    member_until = serializers.DateField(allow_null=True)
    delivery_address = serializers.ListField(child=serializers.CharField())

    class Meta:
        model = Laboratory
        fields = [
            *("id", "name", "address", "tax_id", "language"),
            *("standing", "member_until", "delivery_address"),
        ]


class RegisterFilter(django_filters.FilterSet):
    q = django_filters.CharFilter(
        method="search", max_length=200, help_text="Words in its details or its users' names."
    )
    standing = django_filters.ChoiceFilter(choices=Standing.choices)

    def search(self, rows: QuerySet[Laboratory], name: str, value: str) -> QuerySet[Laboratory]:
        return rows.filter(pk__in=register(timezone.localdate(), q=value).values("pk"))


class Register(generics.GenericAPIView):
    request: ApiRequest
    permission_classes = [StaffToken]
    serializer_class = RegisteredLaboratorySerializer

    def check_permissions(self, request: Any) -> None:
        super().check_permissions(request)
        if not can_keep_laboratories(request.user):
            self.permission_denied(request)

    def get_queryset(self) -> QuerySet[Laboratory]:
        return register(timezone.localdate()).prefetch_related("delivery_addresses")


@extend_schema(tags=["accounts"], summary="List the laboratories (secretariat)")
class Laboratories(Register, generics.ListAPIView):
    filterset_class = RegisterFilter


@extend_schema(tags=["accounts"], summary="Read one laboratory (secretariat)")
class OneLaboratory(Register, generics.RetrieveAPIView):
    pass


urlpatterns = [
    path("me/", Me.as_view(), name="me"),
    path("laboratories/", Laboratories.as_view(), name="laboratories"),
    path("laboratories/<int:pk>/", OneLaboratory.as_view(), name="laboratory"),
]

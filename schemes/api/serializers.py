"""Schemes and rounds as anyone who may know of them sees them."""

from rest_framework import serializers

from schemes.models import Round, RoundParameter, RulesVersion, Scheme, TestItem
from schemes.readiness import DATES


class SchemeSerializer(serializers.ModelSerializer):
    class Meta:
        model = Scheme
        fields = read_only_fields = ("code", "former_code", "name", "name_it")


class RulesVersionSerializer(serializers.ModelSerializer):
    class Meta:
        model = RulesVersion
        fields = read_only_fields = ("number", "issued_at", "text", "text_it")


class RoundMaterialSerializer(serializers.ModelSerializer):
    class Meta:
        model = TestItem
        fields = read_only_fields = ("key", "name", "name_it")


class RoundParameterSerializer(serializers.ModelSerializer):
    key = serializers.CharField(source="full_key", read_only=True, help_text="`diesel.density`")
    material = serializers.CharField(source="item.key", read_only=True)
    reference_method = serializers.CharField(read_only=True)

    class Meta:
        model = RoundParameter
        fields = read_only_fields = (
            *("key", "material", "name", "name_it", "unit"),
            *("decimals", "significant_figures", "reference_method"),
        )


class RoundSerializer(serializers.ModelSerializer):
    name = serializers.CharField(source="__str__", read_only=True, help_text="`PETR-FUEL 12`")
    scheme = serializers.CharField(source="scheme.code", read_only=True)
    materials = RoundMaterialSerializer(source="items", many=True, read_only=True)

    class Meta:
        model = Round
        fields: tuple[str, ...] = (
            *("id", "name", "scheme", "number", "year", "kind", "stage", "rule_set"),
            *DATES,
            "materials",
        )
        read_only_fields = fields


class CalendarRoundSerializer(RoundSerializer):
    parameters = RoundParameterSerializer(many=True, read_only=True)

    class Meta(RoundSerializer.Meta):
        fields = (*RoundSerializer.Meta.fields, "parameters")

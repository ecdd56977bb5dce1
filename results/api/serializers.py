"""The grid, its draft and its submissions, as a laboratory's software sees them."""

from rest_framework import serializers

from core.api.errors import ErrorDetailSerializer
from core.api.fields import DecimalString
from results.api.rows import MAX_ROWS, RowField
from results.columns import Column
from results.models import Result, Submission


class GridColumnSerializer(serializers.Serializer):
    key = serializers.CharField(help_text="The cell's name in a row of results.")
    name = serializers.CharField(source="label")
    options = serializers.SerializerMethodField(help_text="Empty unless it is a drop-down.")

    def get_options(self, column: Column) -> list[str]:
        return [option.text for option in column.options]


class GridRowSerializer(serializers.Serializer):
    parameter = serializers.CharField(source="key")
    name = serializers.CharField(source="parameter")
    material = serializers.CharField(source="parameter.item")
    unit = serializers.CharField(source="parameter.unit")
    decimals = serializers.IntegerField(source="parameter.decimals", allow_null=True)
    significant_figures = serializers.IntegerField(
        source="parameter.significant_figures", allow_null=True
    )
    compositional = serializers.BooleanField(
        source="parameter.compositional", help_text="Zero and below are refused."
    )
    reference_method = serializers.CharField()
    columns = GridColumnSerializer(many=True)


class GridSerializer(serializers.Serializer):
    deadline = serializers.DateTimeField(help_text="With this laboratory's extension, if any.")
    editable = serializers.BooleanField(help_text="Whether results are accepted now.")
    refusal = serializers.CharField(allow_null=True, help_text="Why they are not.")
    revision = serializers.IntegerField(help_text="The draft's; 0 until something is saved.")
    replicates = serializers.IntegerField()
    rows = GridRowSerializer(many=True)


class SheetSerializer(serializers.Serializer):
    revision = serializers.IntegerField(min_value=0, help_text="As last read from grid or draft.")
    rows = serializers.ListField(
        child=RowField(), max_length=MAX_ROWS, help_text="The whole grid: it replaces every row."
    )


class DraftSerializer(SheetSerializer):
    saved_at = serializers.DateTimeField(allow_null=True)
    has_unsubmitted_changes = serializers.BooleanField()
    problems = ErrorDetailSerializer(
        many=True, help_text="What would stop a submission. `row` counts this answer's `rows`."
    )


class SubmittedResultSerializer(serializers.Serializer):
    """Needs the round's `lines` in its context."""

    parameter = serializers.CharField(source="parameter.full_key")
    replicate = serializers.IntegerField()
    value = DecimalString(allow_null=True)
    unit = serializers.CharField(source="parameter.unit")
    censored = serializers.BooleanField()
    method = serializers.CharField(source="method.designation", allow_null=True)
    technique = serializers.CharField(source="technique.name", allow_null=True)
    conditions = serializers.SerializerMethodField(help_text="The option chosen, by column.")
    uncertainty = DecimalString(allow_null=True)
    coverage_factor = DecimalString(allow_null=True)
    remark = serializers.CharField()

    def get_conditions(self, result: Result) -> dict[str, str]:
        line = self.context["lines"][result.parameter_id]
        chosen = line.choices_in(result)
        return {c.key: chosen[c.key] for c in line.conditions if c.key in chosen}


class SubmissionSerializer(serializers.ModelSerializer):
    results = SubmittedResultSerializer(many=True)

    class Meta:
        model = Submission
        fields = ["number", "source", "submitted_at", "results"]
        read_only_fields = fields

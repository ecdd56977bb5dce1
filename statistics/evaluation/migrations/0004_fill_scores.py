"""Give each published score what its frozen evaluation says of it besides the figures."""

from django.db import migrations

FIELDS = [
    "uncertainty",
    "remark",
    "keep_reason",
    "certified_value",
    "certified_uncertainty",
    "certified_k",
    "parameter_reason",
]


def details(evaluation):
    """By parameter and code, for the results that have any."""
    outcomes = {one["key"]: one["groups"] for one in evaluation.outcomes["parameters"]}
    for parameter in evaluation.inputs["parameters"]:
        sent = {result["lab"]: result for result in parameter["results"]}
        for group in outcomes[parameter["key"]]:
            for row in group["results"]:
                given = sent[row["lab"]]
                certificate = given.get("certificate") or {}
                values = [
                    given.get("uncertainty"),
                    given.get("remark", ""),
                    given["keep_reason"] if row.get("kept") else "",
                    *(certificate.get(name) for name in ("value", "uncertainty", "k")),
                    group.get("reason") or "",
                ]
                if any(values):
                    yield (parameter["key"], row["lab"]), values


def fill(apps, editor):
    alias = editor.connection.alias
    evaluations = apps.get_model("evaluation", "Evaluation").objects.using(alias)
    scores = apps.get_model("evaluation", "Score").objects.using(alias)
    for pk in list(evaluations.exclude(published_at=None).values_list("pk", flat=True)):
        found, changed = dict(details(evaluations.get(pk=pk))), []
        for score_id, item, key, code in scores.filter(evaluation=pk).values_list(
            "pk", "parameter__item__key", "parameter__key", "enrolment__code"
        ):
            if values := found.get((f"{item}.{key}", code)):
                changed.append(scores.model(pk=score_id, **dict(zip(FIELDS, values, strict=True))))
        scores.bulk_update(changed, FIELDS, batch_size=50)


class Migration(migrations.Migration):
    dependencies = [("evaluation", "0003_scorecard")]

    operations = [migrations.RunPython(fill, migrations.RunPython.noop, elidable=True)]

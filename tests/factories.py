"""Rows for tests, written straight to the database so that no service is taken on trust."""

from datetime import timedelta
from decimal import Decimal
from itertools import count

from django.test import Client
from django.utils import timezone
from django.utils.text import slugify

from accounts.models import Affiliation, Laboratory, Membership, User
from accounts.models.tokens import digest_of
from enrolment.models import Adhesion, Enrolment
from results.models import Result, Submission
from schemes.models import Material, Method, Parameter, Round, RulesVersion, Scheme, Stage
from schemes.services.items import copy_item

PASSWORD = "a test password"
DENSITY = {"name": "Density", "unit": "kg/m³", "decimals": 1, "statement": "0.5"}
SULFUR = {
    "name": "Sulfur",
    "unit": "mg/kg",
    "decimals": 1,
    "compositional": True,
    "statement": "0.1120*X + 1.12",
}
DAYS_TO_DISPATCH = {Stage.DRAFT: 60, Stage.ANNOUNCED: 30, Stage.ENROLLED: 5, Stage.OPEN: -10}

serial = count(1)


def make_user(**fields):
    """`make_user(is_coordinator=True)`"""
    n = next(serial)
    user = User(**{"email": f"user{n}@example.org", "name": f"User {n}", **fields})
    user.set_password(PASSWORD)
    user.save()
    return user


def make_laboratory(*, member=True, user=None, **fields):
    """A member (or, with `member=False`, a lapsed one) whose manager is `laboratory.user`."""
    laboratory = Laboratory.objects.create(**{"name": f"Laboratory {next(serial)}", **fields})
    today = timezone.localdate()
    Membership.objects.create(
        laboratory=laboratory,
        starts_on=today - timedelta(days=400),
        ends_on=today + timedelta(days=400 if member else -1),
    )
    laboratory.user = user or make_user()
    Affiliation.objects.create(user=laboratory.user, laboratory=laboratory, is_manager=True)
    return laboratory


def make_token(user, laboratory=None, **fields):
    """The secret of a new API token: the laboratory's or, with none, a staff one."""
    secret = f"secret-{next(serial)}"
    user.api_tokens.create(name="Test", laboratory=laboratory, digest=digest_of(secret), **fields)
    return secret


def api_client(secret=None):
    return Client(headers={"Authorization": f"Bearer {secret}"} if secret else {})


def make_method(designation):
    return Method.objects.get_or_create(designation=designation)[0]


def make_parameter(
    material, *, name, statement=None, kind="reproducibility", methods=("ISO 1", "ASTM 2"), **fields
):
    methods = [make_method(designation) for designation in methods]
    parameter = Parameter.objects.create(
        material=material, name=name, key=slugify(name), reference_method=methods[0], **fields
    )
    parameter.methods.set(methods)
    if statement:
        parameter.statements.create(
            text=statement, kind=kind, source="Invented", confirmed_at=timezone.now()
        )
    return parameter


def make_round(stage=Stage.OPEN, *, parameters=(DENSITY, SULFUR), coordinator=None, **fields):
    """A round on one material, with dates that suit its stage, run by `round_.coordinator`."""
    RulesVersion.objects.get_or_create(number=1, defaults={"text": "Discuss no results."})
    scheme = (
        fields.pop("scheme", None)
        or Scheme.objects.get_or_create(code="PETR-FUEL", defaults={"name": "Liquid fuels"})[0]
    )
    dispatch = timezone.now() + timedelta(days=DAYS_TO_DISPATCH.get(stage, -30))
    dispatch_on = timezone.localdate(dispatch)
    defaults = {
        "number": next(serial),
        "year": timezone.localdate().year,
        "adhesion_closes_on": dispatch_on - timedelta(days=14),
        "dispatch_on": dispatch_on,
        "deadline": (dispatch + timedelta(days=21)).replace(second=0, microsecond=0),
        "report_due_on": dispatch_on + timedelta(days=45),
    }
    round_ = Round.objects.create(scheme=scheme, stage=stage, **{**defaults, **fields})
    round_.coordinator = coordinator or make_user(is_coordinator=True)
    round_.coordinators.add(round_.coordinator)
    material = Material.objects.create(scheme=scheme, key=f"diesel-{next(serial)}", name="Diesel")
    copy_item(round_, material, [make_parameter(material, **given) for given in parameters])
    return round_


def adhere(round_, laboratory, **fields):
    return Adhesion.objects.create(
        round=round_,
        laboratory=laboratory,
        rules=RulesVersion.objects.first(),
        entered_by=laboratory.users.first(),
        **fields,
    )


def enrol(round_, laboratory=None, *, code=None, **fields):
    laboratory = laboratory or make_laboratory()
    adhere(round_, laboratory)
    return Enrolment.objects.create(
        round=round_, laboratory=laboratory, code=code or f"T{next(serial):04}", **fields
    )


def submit(enrolment, **values):
    """`submit(enrolment, density="835.2", sulfur={"censored": True, "remark": "<3"})`"""
    submission = Submission.objects.create(
        enrolment=enrolment,
        number=enrolment.submissions.count() + 1,
        submitted_by=enrolment.laboratory.users.first(),
    )
    for key, value in values.items():
        parameter = enrolment.round.parameters.get(key=key)
        fields = value if isinstance(value, dict) else {"value": Decimal(value)}
        Result.objects.create(
            submission=submission,
            parameter=parameter,
            **{"method_id": parameter.reference_method_id, **fields},
        )
    return submission

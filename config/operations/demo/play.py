"""Take one round through its year, with the clock set to each step's own day."""

from datetime import datetime, time, timedelta
from random import Random

import time_machine
from django.utils import timezone

from config.operations.demo.measurements import invent_certificate, invent_portions, invent_row
from config.operations.demo.people import People
from config.operations.demo.plans import LEVELS, Plan
from enrolment.material.services import declare_stability, record_homogeneity
from enrolment.services.adhesions import accept_request, adhere, record_adhesions
from enrolment.services.dispatch import dispatch_round
from enrolment.services.enrolments import enrol_all
from enrolment.services.instructions import issue_instructions
from evaluation.runs.services import close_round
from reports.services.reports import publish, request_draft
from results.certificates import certificates_of
from results.rows import lines_of
from results.services.cylinders import assign_cylinders, save_cylinder
from results.services.sheets import save_draft, submit
from schemes.material.tables import Series
from schemes.models import Parameter, Round, RoundKind, RulesVersion, Scheme
from schemes.models.subcontractors import Activity, Subcontractor
from schemes.services.round_statements import confirm_statements
from schemes.services.rounds import announce_round, create_round
from schemes.services.subcontractors import assign_subcontractors

# Each step, and its day counted from dispatch.
STEPS = {
    "create": -125,
    "announce": -60,
    "adhere": -40,
    "enrol": -11,
    "check_material": -9,
    "instruct": -7,
    "dispatch": 0,
    "submit": 14,
    "close": 23,
    "publish": 35,
}


def play(plan: Plan, people: People) -> None:
    player = Player(plan, people)
    for step, day in STEPS.items():
        with time_machine.travel(player.moment(day, time(10))):
            getattr(player, step)()
        if step == plan.until:
            return


class Player:
    round: Round

    def __init__(self, plan: Plan, people: People) -> None:
        self.plan, self.people = plan, people
        self.dispatch_on = timezone.localdate() + timedelta(days=plan.dispatch_in)
        self.random = Random(plan.dispatch_in)
        self.own = people.members[0]

    def moment(self, day: int, at: time) -> datetime:
        return timezone.make_aware(datetime.combine(self.dispatch_on + timedelta(days=day), at))

    def create(self) -> None:
        offered = Parameter.objects.filter(
            material__scheme__code=self.plan.scheme, material__key__in=self.plan.materials
        )
        self.round = create_round(
            scheme=Scheme.objects.get(code=self.plan.scheme),
            parameters=[p for p in offered if p.key in LEVELS[p.material.key]],
            actor=self.people.coordinator,
            number=self.plan.number,
            experts=[self.people.expert],
            adhesion_closes_on=self.dispatch_on - timedelta(days=14),
            dispatch_on=self.dispatch_on,
            deadline=self.moment(21, time(17)),
            report_due_on=self.dispatch_on + timedelta(days=40),
            notes="This round and its data are invented.",
            notes_it="Questo ciclo e i suoi dati sono inventati.",
            **self.plan.settings,
        )

    def announce(self) -> None:
        confirm_statements(round_=self.round, actor=self.people.coordinator)
        self.round = announce_round(round_=self.round, actor=self.people.coordinator)

    def adhere(self) -> None:
        """While adhesion is open, the demo's own laboratory is left to adhere by itself."""
        everyone = [*self.people.members, self.people.lapsed]
        laboratories = [lab for lab in everyone if lab.is_member_on(timezone.localdate())]
        if self.plan.dispatch_in > 14:
            laboratories.remove(self.own)
        if self.round.kind == RoundKind.COMMISSIONED:
            record_adhesions(round_=self.round, laboratories=everyone, actor=self.people.secretary)
            return
        rules = RulesVersion.objects.latest("number")
        for laboratory in laboratories:
            actor = laboratory.recipients()[0]
            adhere(round_=self.round, laboratory=laboratory, rules=rules, actor=actor)

    def enrol(self) -> None:
        for request in self.round.adhesions.requested():
            accept_request(adhesion=request, actor=self.people.secretary)
        enrol_all(round_=self.round, actor=self.people.secretary)

    def check_material(self) -> None:
        actor = self.people.coordinator
        work = dict.fromkeys(
            [Activity.PREPARATION.value, Activity.SHIPPING.value], Subcontractor.objects.all()
        )
        assign_subcontractors(round_=self.round, actor=actor, work=work)
        for item in self.round.items.all():
            parameters = list(item.parameters.all())
            if self.round.traits.is_certified:
                for serial in range(1, self.round.enrolments.count() + 1):
                    values = invent_certificate(parameters, self.random)
                    save_cylinder(item=item, actor=actor, serial=f"DEMO-{serial:03}", values=values)
                assign_cylinders(round_=self.round, actor=actor)
            else:
                series = Series(parameters[0], invent_portions(parameters[0], self.random))
                record_homogeneity(item=item, actor=actor, series=[series])
            declare_stability(
                item=item,
                actor=actor,
                text="An invented producer declares the material stable for six months.",
                text_it="Un produttore inventato dichiara il materiale stabile per sei mesi.",
            )

    def instruct(self) -> None:
        issue_instructions(round_=self.round, actor=self.people.coordinator)

    def dispatch(self) -> None:
        dispatch_round(round_=self.round, actor=self.people.secretary)

    def submit(self) -> None:
        """One laboratory leaves only a draft. In a round still to be reviewed, one blunders."""
        is_open = self.plan.dispatch_in > -21
        lines = lines_of(self.round)
        certified = {cell: float(c.value) for cell, c in certificates_of(self.round).items()}
        for place, enrolment in enumerate(self.round.enrolments.order_by("laboratory_id")):
            rows = {
                line.key: invent_row(
                    line, self.random, true_value=certified.get((enrolment.code, line.parameter.pk))
                )
                for line in lines
            }
            if place == 4 and self.plan.until == "close" and self.round.replicates == 1:
                rows[lines[3].key] = invent_row(lines[3], self.random, scale=10)
            if is_open and place % 4 == 0:
                continue
            act = save_draft if place == 7 else submit
            act(enrolment=enrolment, actor=enrolment.laboratory.recipients()[0], rows=rows)

    def close(self) -> None:
        close_round(round_=self.round, actor=self.people.coordinator)

    def publish(self) -> None:
        report = request_draft(
            round_=self.round,
            actor=self.people.coordinator,
            comments="All the results in this report are invented.",
            comments_it="Tutti i risultati di questo rapporto sono inventati.",
        )
        publish(report=report, actor=self.people.coordinator)

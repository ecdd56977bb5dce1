"""Take one round through its year by the portal's own services, each step on its own day.

A step does only what is still to do, so a round that was interrupted can be played again.
"""

from datetime import datetime, time, timedelta
from functools import cached_property

import time_machine
from django.db import transaction
from django.utils import timezone

from config.operations.demo import troubles
from config.operations.demo.materials import LEVELS
from config.operations.demo.measurements import Truth, invent_certificate, invent_portions
from config.operations.demo.people import People
from config.operations.demo.plans import Plan
from core import jobs
from core.models import Job
from enrolment.material.services import declare_stability, record_homogeneity
from enrolment.services.adhesions import accept_request, adhere, record_adhesions
from enrolment.services.dispatch import dispatch_round
from enrolment.services.enrolments import enrol_all
from enrolment.services.instructions import issue_instructions
from evaluation.models import Decision
from evaluation.review.decisions import decide
from evaluation.runs.freezing import current_results
from evaluation.runs.services import close_round, request_evaluation
from reports.models import Report
from reports.services.reports import publish, request_draft
from results.certificates import certificates_of
from results.models import Cylinder
from results.rows import lines_of
from results.services.cylinders import assign_cylinders, replace_cylinder, save_cylinder
from results.services.sheets import save_draft, submit
from schemes.material.tables import Series
from schemes.models import Parameter, Round, RoundKind, RulesVersion, Scheme, Stage
from schemes.models.subcontractors import Activity, Subcontractor
from schemes.services.round_statements import confirm_statements
from schemes.services.rounds import announce_round, create_round
from schemes.services.subcontractors import assign_subcontractors

STEPS = {
    "announce": (-60, Stage.DRAFT),
    "adhere": (-40, Stage.ANNOUNCED),
    "enrol": (-11, Stage.ANNOUNCED),
    "check_material": (-9, Stage.ENROLLED),
    "instruct": (-7, Stage.ENROLLED),
    "dispatch": (0, Stage.ENROLLED),
    "submit": (14, Stage.OPEN),
    "close": (23, Stage.OPEN),
    "review": (28, Stage.CLOSED),
    "publish": (35, Stage.CLOSED),
}
"""What follows "create": each step's day, counted from dispatch, and the stage that it needs."""


def play(plan: Plan, people: People) -> Round:
    """Jobs must run in this process, as they do with `CELERY_TASK_ALWAYS_EAGER`."""
    player = Player(plan, people)
    names = ["create", *STEPS]
    for step in names[1 : names.index(plan.until) + 1]:
        day, stage = STEPS[step]
        with player.on(day):
            player.finish_jobs()
            player.round.refresh_from_db()
            if player.round.stage == stage:
                getattr(player, step)()
    player.round.refresh_from_db()
    return player.round


class Player:
    def __init__(self, plan: Plan, people: People) -> None:
        self.plan, self.people, self.actor = plan, people, people.coordinator
        self.laboratories = people.members[: plan.laboratories]
        begun = Round.objects.filter(scheme__code=plan.scheme, number=plan.number).first()
        planned = timezone.localdate() + timedelta(days=plan.dispatch_in)
        self.dispatch_on = begun.dispatch_on if begun else planned
        with self.on(-125):
            self.round = begun or self.create()

    def moment(self, day: int, at: time) -> datetime:
        return timezone.make_aware(datetime.combine(self.dispatch_on + timedelta(days=day), at))

    def on(self, day: int) -> time_machine.travel:
        return time_machine.travel(min(self.moment(day, time(10)), timezone.now()))

    @cached_property
    def truths(self) -> list[Truth]:
        return [Truth(line) for line in lines_of(self.round)]

    def finish_jobs(self) -> None:
        """Run those that an interruption had left by this day, whatever their leases say."""
        owners = (self.round.evaluations, self.round.reports)
        ids = [pk for owner in owners for pk in owner.values_list("job", flat=True)]
        for job in Job.objects.filter(pk__in=ids, created_at__date__lte=timezone.localdate()):
            if job.is_pending:
                Job.objects.filter(pk=job.pk).update(state=Job.State.QUEUED, attempts=0)
                jobs.run_job(job.pk)

    def create(self) -> Round:
        plan = self.plan
        offered = Parameter.objects.filter(
            material__scheme__code=plan.scheme, material__key__in=plan.materials
        ).select_related("material")
        return create_round(
            scheme=Scheme.objects.get(code=plan.scheme),
            parameters=[p for p in offered if p.key in (plan.only or LEVELS[p.material.key])],
            actor=self.actor,
            number=plan.number,
            experts=[self.people.expert],
            adhesion_closes_on=self.dispatch_on - timedelta(days=14),
            dispatch_on=self.dispatch_on,
            deadline=self.moment(21, time(17)),
            report_due_on=self.dispatch_on + timedelta(days=40),
            notes="This round and its data are invented.",
            notes_it="Questo ciclo e i suoi dati sono inventati.",
            **plan.settings,
        )

    def announce(self) -> None:
        confirm_statements(round_=self.round, actor=self.actor)
        announce_round(round_=self.round, actor=self.actor)

    @transaction.atomic
    def adhere(self) -> None:
        """While adhesion is open, the demo's own laboratory is left to adhere by itself."""
        if self.round.adhesions.exists():
            return
        laboratories = self.laboratories[1:] if self.plan.dispatch_in > 14 else self.laboratories
        if not self.plan.is_untidy and self.people.lapsed.is_member_on(timezone.localdate()):
            laboratories = [*laboratories, self.people.lapsed]
        if self.round.kind == RoundKind.COMMISSIONED:
            secretary = self.people.secretary
            record_adhesions(round_=self.round, laboratories=laboratories, actor=secretary)
            return
        rules = RulesVersion.objects.latest("number")
        for laboratory in laboratories:
            actor = laboratory.recipients()[0]
            adhere(round_=self.round, laboratory=laboratory, rules=rules, actor=actor)

    def enrol(self) -> None:
        for request in self.round.adhesions.requested():
            accept_request(adhesion=request, actor=self.people.secretary)
        enrol_all(round_=self.round, actor=self.people.secretary)

    @transaction.atomic
    def check_material(self) -> None:
        if self.round.subcontracts.exists():
            return
        actor = self.actor
        work = dict.fromkeys(
            [Activity.PREPARATION.value, Activity.SHIPPING.value], Subcontractor.objects.all()
        )
        assign_subcontractors(round_=self.round, actor=actor, work=work)
        for item in self.round.items.all():
            truths = [truth for truth in self.truths if truth.parameter.item == item]
            if self.round.traits.is_certified:
                for serial in range(1, self.round.enrolments.count() + 2):  # and a spare
                    values = invent_certificate(truths, serial)
                    save_cylinder(item=item, actor=actor, serial=f"DEMO-{serial:03}", values=values)
                assign_cylinders(round_=self.round, actor=actor)
            else:
                truth = next((one for one in truths if one.parameter.key == "density"), truths[0])
                series = Series(truth.parameter, invent_portions(truth))
                record_homogeneity(item=item, actor=actor, series=[series])
            declare_stability(
                item=item,
                actor=actor,
                text="An invented producer declares the material stable for six months.",
                text_it="Un produttore inventato dichiara il materiale stabile per sei mesi.",
            )

    def instruct(self) -> None:
        if not self.round.instructions.exists():
            issue_instructions(round_=self.round, actor=self.actor)

    def dispatch(self) -> None:
        dispatch_round(round_=self.round, actor=self.people.secretary)

    def submit(self) -> None:
        """In a round that is still open, every fourth laboratory has yet to begin."""
        plan, lines = self.plan, [truth.line for truth in self.truths]
        if plan.is_untidy and self.round.traits.is_certified:
            self._replace_a_cylinder()
        sender = troubles.Sender(self.truths, plan.number, is_untidy=plan.is_untidy)
        certificates = certificates_of(self.round)
        places = {one.pk: n for n, one in enumerate([*self.people.members, self.people.lapsed])}
        for enrolment in self.round.enrolments.filter(sheet=None).order_by("laboratory_id"):
            place = places[enrolment.laboratory_id]
            is_silent = plan.is_untidy and sender.is_fuel and place in troubles.SILENT
            if is_silent or (plan.dispatch_in > -21 and place % 4 == 0):
                continue
            certified = {
                line.key: float(certificate.value)
                for line in lines
                if (certificate := certificates.get((enrolment.code, line.parameter.pk)))
            }
            if rows := sender.rows(place, certified):
                send = save_draft if place == troubles.DRAFT_ONLY and sender.is_fuel else submit
                actor = enrolment.laboratory.recipients()[0]
                send(enrolment=enrolment, actor=actor, rows=rows, lines=lines)

    def _replace_a_cylinder(self) -> None:
        cylinders = Cylinder.objects.of_round(self.round)
        laboratory = self.laboratories[troubles.REPLACED_CYLINDER]
        if spare := cylinders.spare().first():
            replace_cylinder(
                cylinder=cylinders.get(enrolment__laboratory=laboratory),
                replacement=spare,
                actor=self.actor,
                reason="The valve leaked.",
            )

    def close(self) -> None:
        close_round(round_=self.round, actor=self.actor)

    def review(self) -> None:
        if not self.plan.is_untidy:
            return
        undecided = current_results(self.round).filter(decisions=None)
        for place, (keys, reason) in troubles.BLUNDERS.items():
            sent = undecided.filter(submission__enrolment__laboratory=self.laboratories[place])
            for result in sent.select_related("parameter__item"):
                if result.parameter.full_key in keys:
                    kind = Decision.Kind.BLUNDER
                    decide(result=result, kind=kind, reason=reason, actor=self.actor)
        request_evaluation(round_=self.round, actor=self.actor)

    def publish(self) -> None:
        report = Report.objects.rdp_of(self.round) or request_draft(
            round_=self.round,
            actor=self.actor,
            comments="All the results in this report are invented.",
            comments_it="Tutti i risultati di questo rapporto sono inventati.",
        )
        publish(report=report, actor=self.actor)

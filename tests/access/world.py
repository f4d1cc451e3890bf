"""A project with one of everything that a route can name, and a user for each role."""

import re
from contextlib import contextmanager
from datetime import date

from allauth.mfa.recovery_codes.internal.auth import RecoveryCodes
from allauth.mfa.totp.internal.auth import TOTP, generate_totp_secret
from django.core.files.base import ContentFile
from django.db import transaction

from cdmportal.api.tokens import create_token
from cdmportal.factors.drafts import stage_confirmation
from methodologies.design.grid.combined_margin import Options
from methodologies.design.grid.plants import DataYear
from methodologies.models import DefaultFactor
from monitoring.grids.services import calculate, import_plant_table
from monitoring.jobs.models import Job
from monitoring.meters.evidence import attach_evidence
from monitoring.meters.register import add_calibration, add_meter
from monitoring.review import findings
from monitoring.validation.models import DesignVersion
from monitoring.validation.snapshots import new_snapshot
from projects.assessments.dossier import Dossier
from projects.invitations import invite, invite_to_site
from projects.models import AuditEntry, Organisation
from projects.programmes.models import Batch
from projects.programmes.services import create_programme, include_activity
from tests.design.examples import PLANTS
from tests.imports.helpers import upload
from tests.projects.factories import add_member, make_administrator, make_user
from tests.review.steps import brewery


@contextmanager
def undone():
    """Whatever is stored inside is rolled back."""
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


class World:
    def __init__(self):
        site = brewery()
        self.project = project = site.project
        participant, validator, administrator = site.participant, site.validator, make_administrator()
        self.users = {
            "outsider": make_user("outsider"),
            "observer": add_member(project, "observer"),
            "participant": participant,
            "validator": validator,
            "administrator": administrator,
        }
        for user in self.users.values():
            TOTP.activate(user, generate_totp_secret())
            RecoveryCodes.activate(user)
        colleague = add_member(project, "observer")
        programme = create_programme(participant, name="Boiler programme")
        include_activity(participant, programme, project=project)
        meter = add_meter(participant, project, component="boiler-1", key="FF_project", max_error="1 %")
        calibration = add_calibration(participant, meter, date=date(2012, 9, 1), valid_until=date(2014, 1, 1))
        evidence = attach_evidence(participant, project, file=b"An invoice", name="invoice.txt", key="NCV_NG")
        batch = Batch.objects.create(project=project, kind="scrapped", date=date(2013, 2, 1), units=1)
        invitation = invite(participant, project, email="invited@example.org", role="observer")
        site_invitation = invite_to_site(administrator, email="new@example.org", organisation=None).invitation
        record = upload(project, "Month,Boiler 1 (Nm3)\n2013-04,410000\n2013-05,395000\n")
        plants = import_plant_table(
            participant,
            project,
            grid="Island",
            source="Made up",
            file=ContentFile(PLANTS.encode(), "plants.csv"),
        )
        grid_factor = calculate(participant, plants, options=Options(year=DataYear.parse("2019")))
        grid_factor.hourly_name, grid_factor.hourly_sha256 = plants.name, plants.sha256  # any file will do
        grid_factor.save()
        submission = site.start(site.submit())
        finding = findings.raise_finding(validator, submission, type="CL", text="Which meter?")
        reply = findings.reply_to_finding(
            participant, finding, text="This.", files=[ContentFile(b"A", "a.txt")]
        )
        version = DesignVersion.objects.create(project=project)
        snapshot = new_snapshot(participant, version, Dossier.of(project), {})
        snapshot.save()
        factor = DefaultFactor.objects.filter(confirmed=False).first()
        self.names = {
            "activity_id": project.pk,
            "attachment_id": reply.attachments.get().pk,
            "batch_id": batch.pk,
            "calibration_id": calibration.pk,
            "component_id": "boiler-1",
            "earlier_id": submission.pk,
            "evidence_id": evidence.pk,
            "factor_id": factor.pk,
            "finding_id": finding.pk,
            "import_id": record.pk,
            "plant_file_id": plants.pk,
            "calculation_id": grid_factor.pk,
            "snapshot_id": snapshot.pk,
            "stage": "law",
            "owner": "boiler-1",
            "name": "workbook.xlsx",
            "invitation_id": invitation.invitation.pk,
            "key": "ACM0009",
            "kind_key": "element_process",
            "member_id": colleague.memberships.get().pk,
            "membership_id": colleague.memberships.get().pk,
            "meter_id": meter.pk,
            "notice_id": participant.notices.first().pk,
            "period_id": site.period(1).pk,
            "position": 0,
            "programme_id": programme.pk,
            "project_id": project.pk,
            "publication_id": stage_confirmation(administrator, [factor.as_row()], reason="Checked").pk,
            "rest": "nothing/",
            "row_id": factor.pk,
            "submission_id": submission.pk,
            "table": factor.table,
            "token": invitation.token,
            "token_id": create_token(participant, name="Logger")[0].pk,
        }

        # For routes in which a name stands for something else than usual.
        self.names_within = {
            "design/components/": {"key": "boiler-1"},
            "/series/": {"name": "FF_project"},
            "reset/key/": {"uidb36": "0", "key": "used"},
            "admin/projects/organisation/": {"object_id": Organisation.objects.create(name="Unused").pk},
            "admin/projects/user/": {"object_id": self.users["outsider"].pk},
            "admin/projects/invitation/": {"object_id": site_invitation.pk},
            "admin/projects/auditentry/": {"object_id": AuditEntry.objects.filter(chain="site").first().pk},
            "admin/jobs/": {"object_id": Job.objects.first().pk},
            "admin/methodologies/": {"object_id": factor.pk},
            "admin/": {"app_label": "projects", "url": "none/", "content_type_id": 0, "object_id": 0},
        }
        step = "step=boiler-1/FF_project/2012-10"
        self.fields = {
            "inputs/detail/": step,
            "submissions/<submission_id>/ticks/": step,
            "baseline/": "of=boiler-1",
            "baseline/<stage>/": "of=boiler-1",
            "lifetime/": "of=boiler-1",
            "reading/": "interval=2013-01",
        }

    def address(self, route):
        """A route such as `projects/<project_id>/`, with this world's things in it."""
        names = self.names | next((own for part, own in self.names_within.items() if part in route), {})
        return "/" + re.sub(r"<(\w+)>", lambda name: str(names[name[1]]), route)

    def fields_for(self, route):
        """What a page must be sent to find its subject."""
        needed = (fields for end, fields in self.fields.items() if route.endswith(end))
        return "" if route.startswith("api/") else next(needed, "")

"""Who belongs to a project, and what they have done in it."""

from typing import Any
from uuid import UUID

from django.conf import settings
from django.db.models import QuerySet
from rest_framework import serializers

from cdmportal.api.parsing import Input
from cdmportal.api.routing import PROJECT, Call, Routes, find
from cdmportal.api.serializers import ModelOutput, Output, email_of, optional_text
from projects import audit, invitations, members
from projects.models import Action, AuditEntry, Invitation, Membership, Role

routes = Routes("Members and audit log")
MEMBER = PROJECT + "members/<uuid:member_id>/"


class MemberSerializer(ModelOutput):
    email = email_of("user")
    name = serializers.CharField(source="user.name")
    organisation = serializers.CharField(source="user.organisation", allow_null=True)

    class Meta:
        model = Membership
        fields = ["id", "email", "name", "organisation", "role"]


class RoleChangeSerializer(Input):
    role = serializers.ChoiceField(Role.choices)


class InvitationSerializer(Output):
    id = serializers.UUIDField()
    email = serializers.CharField()
    role = serializers.ChoiceField(Role.choices)
    expires_at = serializers.DateTimeField()


class IssuedInvitationSerializer(InvitationSerializer):
    link = serializers.CharField(help_text="Given only now. Pass it on, unless it was mailed.")
    was_mailed = serializers.BooleanField()


class NewInvitationSerializer(RoleChangeSerializer):
    email = serializers.EmailField()
    organisation = optional_text(help_text="Its name. By default yours, which a validator's cannot be.")


class AuditEntrySerializer(Output):
    number = serializers.IntegerField()
    at = serializers.DateTimeField()
    email = serializers.CharField()
    role = serializers.CharField()
    event = serializers.CharField()
    summary = serializers.CharField()
    before = serializers.JSONField(allow_null=True)
    after = serializers.JSONField(allow_null=True)
    digest = serializers.CharField()


class AuditQuery(Input):
    event = serializers.CharField(
        required=False, source="event__startswith", help_text="Or its start: period."
    )
    email = serializers.CharField(required=False, source="email__iexact")
    after = serializers.IntegerField(
        required=False, source="number__gt", min_value=0, max_value=2**53, help_text="An entry's number."
    )


@routes("GET", PROJECT + "members/", MemberSerializer(many=True))
def list_members(call: Call) -> QuerySet[Membership]:
    return call.project.memberships.select_related("user__organisation")


@routes("PUT", MEMBER, MemberSerializer, body=RoleChangeSerializer)
def change_role(call: Call, member_id: UUID) -> Membership:
    return members.change_role(call.user, find(list_members(call), pk=member_id), **call.body)


@routes("DELETE", MEMBER, action=Action.VIEW)
def remove_member(call: Call, member_id: UUID) -> None:
    """Participants remove anyone, and anyone may leave."""
    members.remove_member(call.user, find(list_members(call), pk=member_id))


@routes("GET", PROJECT + "invitations/", InvitationSerializer(many=True), action=Action.EDIT)
def list_invitations(call: Call) -> QuerySet[Invitation]:
    return call.project.invitations.all()


@routes(
    "POST", PROJECT + "invitations/", IssuedInvitationSerializer, status=201, body=NewInvitationSerializer
)
def invite(call: Call) -> dict[str, Any]:
    issued = invitations.invite(call.user, call.project, **call.body)
    return vars(issued.invitation) | {
        "link": settings.SITE_URL + issued.path,
        "was_mailed": issued.was_mailed,
    }


@routes("DELETE", PROJECT + "invitations/<uuid:invitation_id>/")
def revoke_invitation(call: Call, invitation_id: UUID) -> None:
    invitations.revoke_invitation(call.user, find(list_invitations(call), pk=invitation_id))


@routes("GET", PROJECT + "audit/", AuditEntrySerializer(many=True), query=AuditQuery)
def list_audit_entries(call: Call) -> QuerySet[AuditEntry]:
    """The oldest first."""
    return audit.entries_of(call.project).filter(**call.query).order_by("number")

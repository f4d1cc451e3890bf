"""Administration of accounts and organisations. Nothing here names a project or leads into one.

So an administrator cannot set a password or change an address, and nothing can be deleted whose
confirmation page would list what depends on it.
"""

from importlib import import_module
from typing import Any

from allauth.account.models import EmailAddress
from allauth.mfa.models import Authenticator
from django import forms
from django.contrib import admin, messages
from django.contrib.auth.models import Group
from django.db.models import Model, QuerySet
from django.http import HttpRequest
from django.utils.html import format_html_join

from projects import invitations
from projects.access import signed_in
from projects.audit import record_site_change
from projects.differences import differences
from projects.models import SITE_CHAIN, AuditEntry, Invitation, Organisation, User

# With allauth's pages an administrator could add an address to an account and reset its password.
for module, model in [
    ("allauth.account.admin", EmailAddress),
    ("allauth.mfa.admin", Authenticator),
    ("django.contrib.auth.admin", Group),
]:
    import_module(module)
    admin.site.unregister(model)


class SealedAdmin(admin.ModelAdmin[Any]):
    def lookup_allowed(self, lookup: str, value: str, request: HttpRequest | None = None) -> bool:
        """Only the listed filters: Django would let ?projects=… follow a relation."""
        return any(lookup in (f"{name}__exact", name) for name in self.list_filter)

    def has_delete_permission(self, request: HttpRequest, obj: Model | None = None) -> bool:
        return False


class AuditedAdmin(SealedAdmin):
    def save_model(self, request: HttpRequest, obj: Model, form: forms.ModelForm[Any], change: bool) -> None:
        if not form.changed_data:
            return
        stored = type(obj)._default_manager.get(pk=obj.pk) if change else None
        obj.save(update_fields=form.changed_data if change else None)
        kind = obj._meta.model_name
        record_site_change(
            signed_in(request),
            f"{kind}.{'changed' if change else 'created'}",
            f"{'Changed' if change else 'Added'} the {kind} {getattr(obj, 'email', obj)}",
            before=stored and _fields(stored, form.changed_data),
            after=_fields(obj, form.changed_data),
        )


def _fields(row: Model, names: list[str]) -> dict[str, object]:
    values = {name: getattr(row, name) for name in names}
    return {name: str(value) if isinstance(value, Model) else value for name, value in values.items()}


@admin.register(Organisation)
class OrganisationAdmin(AuditedAdmin):
    search_fields = ["name"]


@admin.register(User)
class UserAdmin(AuditedAdmin):
    list_display = ["email", "name", "organisation", "is_staff", "is_active", "last_login"]
    list_filter = ["is_staff", "is_active"]
    list_select_related = ["organisation"]
    search_fields = ["email", "name", "organisation__name"]
    fields = ["email", "name", "organisation", "is_active", "is_staff", "last_login", "date_joined"]
    actions = ["remove_second_factor"]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False  # by invitation, so that people choose their own passwords

    def get_readonly_fields(self, request: HttpRequest, obj: User | None = None) -> list[str]:
        own = ["is_active", "is_staff"] if obj == request.user else []  # so that one administrator remains
        return ["email", "last_login", "date_joined", *own]

    @admin.action(description="Remove two-factor sign-in (for a lost phone)")
    def remove_second_factor(self, request: HttpRequest, people: QuerySet[User]) -> None:
        for person in people:
            if Authenticator.objects.filter(user=person).delete()[0]:
                summary = f"Removed two-factor sign-in from {person.email}"
                record_site_change(signed_in(request), "user.changed", summary)
                self.message_user(request, f"{summary}.")


@admin.register(Invitation)
class InvitationAdmin(SealedAdmin):
    list_display = ["email", "organisation", "invited_by", "expires_at"]
    list_display_links = None
    list_select_related = ["organisation", "invited_by"]
    fields = ["email", "organisation"]
    actions = ["withdraw"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Invitation]:
        return Invitation.objects.filter(project=None)

    def has_change_permission(self, request: HttpRequest, obj: Invitation | None = None) -> bool:
        return False

    def save_model(
        self, request: HttpRequest, obj: Invitation, form: forms.ModelForm[Any], change: bool
    ) -> None:
        issued = invitations.invite_to_site(
            signed_in(request), email=obj.email, organisation=obj.organisation
        )
        obj.pk = issued.invitation.pk
        advice = "The link has been e-mailed" if issued.was_mailed else "Pass on this link, shown only once"
        self.message_user(request, f"{advice}: {request.build_absolute_uri(issued.path)}", messages.INFO)

    @admin.action(description="Withdraw the selected invitations")
    def withdraw(self, request: HttpRequest, selected: QuerySet[Invitation]) -> None:
        for invitation in selected:
            invitations.revoke_invitation(signed_in(request), invitation)


@admin.register(AuditEntry)
class SiteAuditAdmin(SealedAdmin):
    list_display = ["number", "at", "email", "summary"]
    list_display_links = ["summary"]
    search_fields = ["email", "summary"]
    fields = readonly_fields = ("number", "at", "email", "event", "summary", "changes", "digest")
    ordering = ["-number"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[AuditEntry]:
        return AuditEntry.objects.filter(chain=SITE_CHAIN).order_by("-number")

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: AuditEntry | None = None) -> bool:
        return False

    def changes(self, entry: AuditEntry) -> str:
        return format_html_join("", "<div>{}: {} → {}</div>", differences(entry.before, entry.after))

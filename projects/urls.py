from django.urls import include, path

from projects.views import accounts, audit, members

app_name = "projects"

_of_project = [
    path("members/", members.member_list, name="members"),
    path("members/invite/", members.invite, name="invite"),
    path("members/invitations/<uuid:invitation_id>/revoke/", members.revoke, name="invitation-revoke"),
    path("members/<uuid:membership_id>/role/", members.change_role, name="member-role"),
    path("members/<uuid:membership_id>/remove/", members.remove, name="member-remove"),
    path("audit/", audit.audit_log, name="audit"),
]

urlpatterns = [
    path("profile/", accounts.profile, name="profile"),
    path("invitations/<slug:token>/", accounts.invitation, name="invitation"),
    path("projects/<uuid:project_id>/", include(_of_project)),
]

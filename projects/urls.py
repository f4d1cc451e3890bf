from django.urls import include, path

from projects.views import accounts, audit, components, design, members, wizard

app_name = "projects"

_of_project = [
    path("design/", design.design_page, name="design"),
    path("design/basics/", wizard.basics, name="basics"),
    path("design/applicability/", wizard.applicability, name="applicability"),
    path("design/components/", components.component_list, name="components"),
    path("design/add/<str:kind_key>/", components.add, name="component-add"),
    path("design/components/<str:key>/", components.edit, name="component"),
    path("design/components/<str:key>/remove/", components.remove, name="component-remove"),
    path("design/values/", wizard.values, name="values"),
    path("design/finish/", wizard.finish, name="finish"),
    path("design/delete/", wizard.delete, name="delete"),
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
    path("projects/new/", wizard.choose_methodology, name="new"),
    path("projects/new/<str:key>/", wizard.start, name="start"),
    path("projects/<uuid:project_id>/", include(_of_project)),
]

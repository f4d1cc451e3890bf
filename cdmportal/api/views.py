"""The pages around the API: one's tokens, and the docs."""

from uuid import UUID

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods, require_POST

from cdmportal.api.errors import error_body
from cdmportal.api.tokens import create_token, revoke_token
from methodologies.engine.errors import quoted
from projects.access import signed_in
from projects.forms.refusals import refusals_shown_on
from projects.models import Project, User


class TokenForm(forms.Form):
    name = forms.CharField(max_length=200, help_text="What will use it, such as Boiler house logger.")
    days = forms.TypedChoiceField(
        label="Lasts",
        coerce=int,
        initial=365,
        choices=[(30, "30 days"), (365, "A year"), (0, "Until it is revoked")],
    )
    read_only = forms.BooleanField(label="It can only read", required=False)

    def __init__(self, user: User, data: object) -> None:
        super().__init__(data)  # type: ignore[arg-type]
        self.fields["project"] = forms.ModelChoiceField(
            Project.objects.allowing(user), label="Limited to", required=False, empty_label="All my projects"
        )
        self.order_fields(["name", "project"])


@never_cache
@require_http_methods(["GET", "POST"])
def tokens(request: HttpRequest) -> HttpResponse:
    user, secret = signed_in(request), ""
    form = TokenForm(user, request.POST if request.method == "POST" else None)
    if form.is_valid():
        with refusals_shown_on(form):
            _, secret = create_token(user, **form.cleaned_data)
            form = TokenForm(user, None)
    context = {
        "form": form,
        "secret": secret,
        "tokens": user.tokens.select_related("project"),
        "own_projects": set(Project.objects.allowing(user).values_list("pk", flat=True)),
        "address": request.build_absolute_uri("/api/v1/"),
    }
    return render(request, "api/tokens.html", context)


@require_POST
def revoke(request: HttpRequest, token_id: UUID) -> HttpResponse:
    token = get_object_or_404(signed_in(request).tokens, pk=token_id)
    revoke_token(token)
    messages.success(request, f"The token {token} no longer works.")
    return redirect("api:tokens")


@login_not_required
def docs(request: HttpRequest) -> HttpResponse:
    return render(request, "api/docs.html")


@csrf_exempt
@login_not_required
def unknown_route(request: HttpRequest, rest: str) -> JsonResponse:
    message = f"There is no route {quoted(rest)}. Each ends with a slash, and /api/docs/ lists them."
    return JsonResponse(error_body("not-found", ("", message)), status=404)

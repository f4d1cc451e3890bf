"""The default tables in the admin. Its edit links lead to the pages that ask a reason and give a preview."""

from typing import Any

from django.contrib import admin
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect

from methodologies.models import DefaultFactor
from projects.admin import SealedAdmin


@admin.register(DefaultFactor)
class DefaultFactorAdmin(SealedAdmin):
    list_display = ["name", "table", "value", "unit", "valid_from", "valid_to", "confirmed", "source"]
    list_filter = ["confirmed", "is_edited", "table"]
    search_fields = ["name", "key", "source"]

    def add_view(self, request: HttpRequest, form_url: str = "", extra_context: Any = None) -> HttpResponse:
        return redirect("factors:tables")

    def change_view(
        self, request: HttpRequest, object_id: str, form_url: str = "", extra_context: Any = None
    ) -> HttpResponse:
        row = self.get_object(request, object_id)
        if row is None:
            raise Http404("There is no such default value.")
        return redirect("factors:correct", row.table, row.pk)

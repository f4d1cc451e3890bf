from uuid import UUID

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods, require_POST

from monitoring.review.notices import mark_read, notices_of
from projects.access import signed_in


@require_http_methods(["GET", "POST"])
def notice_list(request: HttpRequest) -> HttpResponse:
    notices = notices_of(signed_in(request))
    if request.method == "POST":
        mark_read(notices)
        return redirect("review:notices")
    page = Paginator(notices.select_related("project"), 50).get_page(request.GET.get("page"))
    return render(request, "review/notices.html", {"page": page})


@require_POST
def open_notice(request: HttpRequest, notice_id: UUID) -> HttpResponse:
    found = notices_of(signed_in(request)).filter(pk=notice_id)
    notice = get_object_or_404(found)
    mark_read(found)
    return redirect(notice.path)

from uuid import UUID

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from projects import audit
from projects.access import get_project
from projects.differences import differences

PAGE_SIZE = 40


@require_safe
def audit_log(request: HttpRequest, project_id: UUID) -> HttpResponse:
    project = get_project(request.user, project_id)
    entries = audit.entries_of(project).order_by("-number")
    if search := request.GET.get("search", "").replace("\0", "").strip()[:200]:
        entries = audit.mentioning(entries, search)
    page = Paginator(entries, PAGE_SIZE).get_page(request.GET.get("page"))
    chain = audit.chain_of(project)
    is_checked = "check" in request.GET
    context = {
        "project": project,
        "page": page,
        "rows": [(entry, differences(entry.before, entry.after)) for entry in page],
        "search": search,
        "chain": chain,
        "is_checked": is_checked,
        "fault": audit.find_fault(chain) if is_checked else None,
    }
    return render(request, "projects/audit_log.html", context)

"""A form that is sent twice, by a double click or a browser's retry, is carried out once.

Django masks the CSRF token anew for each page, so the same token with the same values is the same form.
"""

import hashlib
import time
from datetime import timedelta
from typing import Any

from django.contrib import messages
from django.db import IntegrityError, transaction
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import render
from django.utils import timezone
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext

from apps.core.models import SentForm

WAIT_S = 20
KEPT = timedelta(days=1)


def _key(request: HttpRequest) -> str:
    files = [(name, each.name, each.size) for name, own in request.FILES.lists() for each in own]
    sent = (request.user.pk, request.get_full_path(), sorted(request.POST.lists()), files)
    return hashlib.sha256(repr(sent).encode()).hexdigest()


def _claim(key: str) -> SentForm | None:
    try:
        with transaction.atomic():
            return SentForm.objects.create(key=key)
    except IntegrityError:
        return None


def forget_old_forms() -> None:
    SentForm.objects.filter(sent_at__lt=timezone.now() - KEPT).delete()


class RepeatedFormMiddleware(MiddlewareMixin):
    def process_view(self, request: Any, view: Any, *_: object) -> HttpResponse | None:
        is_form = request.method == "POST" and "csrfmiddlewaretoken" in request.POST
        # A password must not leave a quick hash of itself behind.
        if not (is_form and request.user.is_authenticated) or any("password" in name for name in request.POST):
            return None
        key, deadline = _key(request), time.monotonic() + WAIT_S
        while time.monotonic() < deadline:
            first = SentForm.objects.filter(key=key).first()
            if first is None and (claimed := _claim(key)):
                request.sent_form = claimed
                return None
            if first and first.led_to:
                messages.info(request, gettext("The form was sent twice. It was carried out once."))
                return HttpResponseRedirect(first.led_to)
            time.sleep(0.1)
        return render(request, "core/sent_twice.html", status=409)

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        if form := getattr(request, "sent_form", None):
            own = SentForm.objects.filter(pk=form.pk)
            if isinstance(response, HttpResponseRedirect):
                own.update(led_to=response.url)
            # After a failure nobody knows how far it came, so the claim stays.
            elif response.status_code < 500:
                own.delete()
        return response

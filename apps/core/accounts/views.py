from typing import Any

from axes.utils import reset as lift_lockout
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth import views as auth_views
from django.contrib.auth.forms import SetPasswordForm
from django.contrib.messages.views import SuccessMessageMixin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse_lazy
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from apps.core.access import allow, public, signed_in_user
from apps.core.accounts.links import find_link, issue_link, use_link
from apps.core.forms import errors_on
from apps.core.models import AccessLink, Role, User

PASSWORD_BACKEND = "django.contrib.auth.backends.ModelBackend"


class PasswordChange(SuccessMessageMixin[Any], auth_views.PasswordChangeView):
    template_name = "core/form.html"
    extra_context = {"title": _("Change password")}
    success_url = reverse_lazy("home")
    success_message = _("Your password has been changed.")


class PasswordReset(SuccessMessageMixin[Any], auth_views.PasswordResetView):
    template_name = "accounts/reset.html"
    email_template_name = "accounts/reset.txt"
    success_url = reverse_lazy("login")
    success_message = _("If an account has this address, a link has been sent to it.")

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(sends_mail=bool(settings.EMAIL_URL), **context)


class PasswordResetConfirm(SuccessMessageMixin[Any], auth_views.PasswordResetConfirmView):
    template_name = "accounts/set_password.html"
    success_url = reverse_lazy("login")
    success_message = _("Your password has been changed.")

    def form_valid(self, form: Any) -> HttpResponse:
        lift_lockout(username=form.user.username)
        AccessLink.objects.filter(user=form.user).delete()
        return super().form_valid(form)


@public
def invitation(request: HttpRequest, token: str) -> HttpResponse:
    link = find_link(token)
    if link is None:
        return render(request, "accounts/set_password.html", status=404)
    form = SetPasswordForm(link.user, request.POST or None)
    if form.is_valid():
        with errors_on(form):
            use_link(link, form.cleaned_data["new_password1"])
            login(request, link.user, PASSWORD_BACKEND)
            messages.success(
                request, gettext("Your password is set. Your sign-in name is %(name)s.") % {"name": link.user}
            )
            return redirect("home")
    return render(request, "accounts/set_password.html", {"form": form, "validlink": True})


def show_new_link(request: HttpRequest, user: User, back_url: str) -> HttpResponse:
    link = issue_link(user, signed_in_user(request), request.build_absolute_uri("/"))
    return render(request, "accounts/link.html", {"link": link, "back_url": back_url})


@allow(Role.ADMINISTRATOR)
@require_POST
def user_link(request: HttpRequest, pk: int) -> HttpResponse:
    user = get_object_or_404(User, pk=pk)
    return show_new_link(request, user, user.get_absolute_url())

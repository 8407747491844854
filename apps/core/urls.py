from django.contrib.auth import views as auth_views
from django.urls import path, register_converter
from django.views.i18n import set_language

from apps.core import periods, registers, views
from apps.core.access import allow, public
from apps.core.accounts import two_factor_views as two_factor
from apps.core.accounts import views as accounts
from apps.core.crud.routes import routes_of
from apps.core.jobs import views as jobs
from apps.core.models import Role
from apps.core.throttle import posts_limited_as
from apps.core.uploads import views as uploads

register_converter(periods.MonthConverter, "month")

urlpatterns = [
    path("healthz", views.health, name="health"),
    path("language/", public(set_language), name="set_language"),
    path("accounts/login/", public(auth_views.LoginView.as_view(template_name="accounts/login.html")), name="login"),
    path("accounts/logout/", public(auth_views.LogoutView.as_view()), name="logout"),
    path("accounts/password/", allow(*Role)(accounts.PasswordChange.as_view()), name="password_change"),
    path("accounts/reset/", posts_limited_as("reset")(public(accounts.PasswordReset.as_view())), name="password_reset"),
    path(
        "accounts/reset/<uidb64>/<token>/",
        public(accounts.PasswordResetConfirm.as_view()),
        name="password_reset_confirm",
    ),
    path("accounts/invitation/<token>/", accounts.invitation, name="invitation"),
    path("accounts/code/", two_factor.enter_code, name="twofactor-code"),
    path("accounts/two-factor/", two_factor.set_up, name="twofactor-setup"),
    path("users/rules/", two_factor.rules, name="user-rules"),
    path("users/<int:pk>/reset-two-factor/", two_factor.reset, name="user-reset"),
    path("users/<int:pk>/link/", accounts.user_link, name="user-link"),
    path("supplier/", views.supplier, name="supplier"),
    path("jobs/<int:pk>/", jobs.job_detail, name="job-detail"),
    path("jobs/<int:pk>/retry/", jobs.job_retry, name="job-retry"),
    path("import/", uploads.import_index, name="import-index"),
    path("import/<slug:kind_name>/", uploads.upload_new, name="upload-new"),
    path("import/<slug:kind_name>/template/", uploads.upload_template, name="upload-template"),
    path("uploads/<int:pk>/", uploads.upload_detail, name="upload-detail"),
    path("uploads/<int:pk>/batch/", uploads.upload_batch, name="upload-batch"),
    path("uploads/<int:pk>/confirm/", uploads.upload_confirm, name="upload-confirm"),
    *routes_of(registers.SUPPLIER, registers.USERS, registers.VAT_RATES, registers.JOBS, registers.CHANGES),
    *routes_of(registers.KEY_RATES, registers.CALENDAR, registers.SENT_MAIL),
]

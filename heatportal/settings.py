"""Safe by default, and changed only through the environment. docs/deployment.md lists the variables."""

import secrets
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import django_stubs_ext
import environ
from tzlocal import get_localzone_name

from heatportal.catalogs import ASSETS_DIR

django_stubs_ext.monkeypatch()
env = environ.Env()

BASE_DIR = Path(__file__).resolve().parent.parent
DEFAULT_HOME = BASE_DIR / "var" if ASSETS_DIR == BASE_DIR else "~/.local/share/heatportal"
DATA_DIR = Path(env.str("HEATPORTAL_HOME", "") or DEFAULT_HOME).expanduser().resolve()
KEYS_DIR = DATA_DIR / "keys"
QUEUE_DIR = DATA_DIR / "queue"
SECRET_KEY_FILE = KEYS_DIR / "secret-key"

# Until `heatportal init` has saved a key, each process has a random one.
SECRET_KEY = env.str("HEATPORTAL_SECRET_KEY", "") or (
    SECRET_KEY_FILE.read_text().strip() if SECRET_KEY_FILE.is_file() else secrets.token_urlsafe(50)
)
DEBUG = env.bool("HEATPORTAL_DEBUG", False)

PUBLIC_URL = env.str("HEATPORTAL_URL", "").rstrip("/")
ALLOWED_HOSTS = ["127.0.0.1", "localhost"]
if PUBLIC_URL:
    ALLOWED_HOSTS.append(urlsplit(PUBLIC_URL).hostname)
    CSRF_TRUSTED_ORIGINS = [PUBLIC_URL]
if PUBLIC_URL.startswith("https://"):
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_REDIRECT_EXEMPT = ["^healthz$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = not env.bool("HEATPORTAL_HSTS_THIS_HOST_ONLY", False)
CONTENT_SECURITY_POLICY = (
    "default-src 'self'; img-src 'self' data:; object-src 'none'; "
    "base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)

INSTALLED_APPS = [
    "apps.core",
    "apps.documents",
    "apps.boilerhouses",
    "apps.networks",
    "apps.contracts",
    "apps.meters",
    "apps.billing",
    "apps.studies",
    "apps.tariffs",
    "apps.portal",
    "apps.dashboard",
    "apps.demo",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "bootstrap",
    "fontawesome",
    "django_filters",
    "django_htmx",
    "django_otp",
    "django_otp.plugins.otp_totp",
    "django_tables2",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "apps.core.middleware.security_headers",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "apps.core.middleware.LanguageMiddleware",
    "django.middleware.common.CommonMiddleware",
    "apps.core.throttle.RateLimitMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "apps.core.access.AccessMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "apps.core.repeats.RepeatedFormMiddleware",
    "apps.core.middleware.log_downloads",
    "apps.core.reports.ReportMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "heatportal.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": [
                "django.templatetags.i18n",
                "apps.core.templatetags.portal",
                "apps.contracts.templatetags.papers",
            ],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "apps.dashboard.navigation.page_frame",
            ],
        },
    }
]
FORM_RENDERER = "apps.core.forms.FormRenderer"
DJANGO_TABLES2_TEMPLATE = "core/table.html"

DATABASE_URL = env.str("DATABASE_URL", "")
DATABASES: dict[str, dict[str, Any]] = {
    "default": env.db_url_config(DATABASE_URL)
    if DATABASE_URL
    else {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_DIR / "heatportal.sqlite3"}
}
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    DATABASES["default"]["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 60,
        "init_command": "PRAGMA journal_mode=WAL",
    }
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

MEDIA_ROOT = DATA_DIR / "files"
# Above the import form's own limit, which has the better message.
DATA_UPLOAD_MAX_NUMBER_FILES = 900
FILE_UPLOAD_PERMISSIONS = 0o600
STATIC_URL = "/static/"
FONTS_DIR = Path(find_spec("font_roboto").origin).parent / "files"  # type: ignore[union-attr, arg-type]
STATICFILES_DIRS = [ASSETS_DIR / "static", ("fonts", FONTS_DIR)]
WHITENOISE_USE_FINDERS = True

AUTH_USER_MODEL = "core.User"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "login"
LOGIN_REDIRECT_URL = "home"
PASSWORD_RESET_TIMEOUT = 3 * 3600
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = 0.25  # hours
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_LOCKOUT_TEMPLATE = "accounts/locked.html"
AXES_USERNAME_CALLABLE = "apps.core.accounts.lockout.attempted_username"
# By name, not by address: behind a proxy, or in one office, everybody shares an address.
AXES_LOCKOUT_PARAMETERS = ["username"]
SILENCED_SYSTEM_CHECKS = ["axes.W006"]

# Requests by one user, or else from one address, in ten minutes.
RATE_LIMITS = {"public": 600, "verify": 20, "reset": 10, "upload": 100}
DETACHED_SIGNER = env.str("HEATPORTAL_DETACHED_SIGNER", "")

EMAIL_URL = env.str("EMAIL_URL", "")
if EMAIL_URL:
    vars().update(env.email_url_config(EMAIL_URL))
else:
    EMAIL_BACKEND = "django.core.mail.backends.filebased.EmailBackend"
    EMAIL_FILE_PATH = DATA_DIR / "mail"
EMAIL_TIMEOUT = 15
DEFAULT_FROM_EMAIL = env.str("HEATPORTAL_FROM_EMAIL", "heatportal@localhost")

# Pages choose their own language; this one is the command line's.
LANGUAGE_CODE = env.str("HEATPORTAL_LANGUAGE", "en")
LANGUAGES = [("ru", "Русский"), ("uk", "Українська"), ("en", "English")]
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
LOCALE_PATHS = [ASSETS_DIR / "locale"]
TIME_ZONE = env.str("HEATPORTAL_TIME_ZONE", "") or get_localzone_name() or "UTC"

REDIS_URL = env.str("REDIS_URL", "")
if REDIS_URL:
    CELERY_BROKER_URL = REDIS_URL
    CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, Any] = {"max_retries": 1}
    CACHES: dict[str, dict[str, Any]] = {
        "default": {"BACKEND": "django.core.cache.backends.redis.RedisCache", "LOCATION": REDIS_URL}
    }
else:
    CELERY_BROKER_URL = "filesystem://localhost//"
    CELERY_BROKER_TRANSPORT_OPTIONS = {
        "data_folder_in": str(QUEUE_DIR / "messages"),
        "data_folder_out": str(QUEUE_DIR / "messages"),
        "control_folder": str(QUEUE_DIR / "control"),
        "polling_interval": 0.1,
    }
    CACHES = {
        "default": {"BACKEND": "django.core.cache.backends.filebased.FileBasedCache", "LOCATION": DATA_DIR / "cache"}
    }
CELERY_TASK_DEFAULT_QUEUE = env.str("HEATPORTAL_QUEUE", "heatportal")
CACHES["default"] |= {"KEY_PREFIX": CELERY_TASK_DEFAULT_QUEUE, "TIMEOUT": 600}
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
# A job that has given no sign of life for so long is sent again.
JOB_STALLED_S = max(env.int("HEATPORTAL_JOB_STALLED_S", 60), 3)
CELERY_BEAT_SCHEDULE = {
    "revive-jobs": {"task": "heatportal.revive_jobs", "schedule": JOB_STALLED_S / 3, "options": {"expires": 20}},
    "remind": {"task": "heatportal.remind", "schedule": 900, "options": {"expires": 900}},
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "{asctime} {levelname} {name}: {message}", "style": "{"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        name: {"level": "ERROR"} for name in ("axes", "django.request", "fontTools", "matplotlib", "waitress.queue")
    }
    # A failed signature check is a result, which `verify` words itself.
    | {name: {"level": "CRITICAL"} for name in ("pyhanko", "pyhanko_certvalidator")},
}

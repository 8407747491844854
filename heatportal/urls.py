from django.urls import include, path

APPS = [
    "dashboard",
    "core",
    "documents",
    "boilerhouses",
    "networks",
    "contracts",
    "meters",
    "billing",
    "studies",
    "tariffs",
    "portal",
]

urlpatterns = [path("", include(f"apps.{app}.urls")) for app in APPS]

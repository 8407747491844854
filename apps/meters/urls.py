from django.urls import path

from apps.core.crud.routes import routes_of
from apps.meters import registers, views

urlpatterns = [
    path("submissions/", views.submissions, name="submissions"),
    path("submissions/<month:month>/", views.submissions, name="submissions-month"),
    *routes_of(registers.METERS, registers.READINGS),
]

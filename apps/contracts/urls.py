from django.urls import path

from apps.contracts import registers, views
from apps.core.crud.routes import routes_of

urlpatterns = [
    path("subscribers/<int:pk>/invite/", views.invite_user, name="subscriber-invite"),
    path("memberships/<int:pk>/link/", views.renew_link, name="membership-link"),
    path("memberships/<int:pk>/revoke/", views.revoke, name="membership-revoke"),
    *routes_of(registers.SUBSCRIBERS, registers.TARIFFS, registers.PRICES, registers.CONTRACTS, registers.POINTS),
]

from django.urls import path

from apps.billing import registers, views
from apps.core.crud.routes import routes_of

urlpatterns = [
    path("months/", views.month_list, name="month-list"),
    path("months/<month:month>/", views.month_detail, name="month-detail"),
    path("months/<month:month>/close/", views.month_close, name="month-close"),
    path("months/<month:month>/contracts/<int:pk>/", views.draft_detail, name="month-draft"),
    path("acts/<int:pk>/", views.act_detail, name="act-detail"),
    path("acts/<int:pk>/pdf/", views.act_pdf, name="act-pdf"),
    *routes_of(registers.ACTS),
]

from django.urls import path

from apps.portal import views

urlpatterns = [
    path("my/", views.home, name="portal-home"),
    path("my/meters/<int:pk>/", views.meter, name="portal-meter"),
    path("my/meters/<int:pk>/archive/<month:month>.svg", views.meter_chart, name="portal-meter-chart"),
    path("my/acts/<int:pk>/", views.act, name="portal-act"),
    path("my/acts/<int:pk>/pdf/", views.act_pdf, name="portal-act-pdf"),
]

from django.urls import path

from apps.portal.views import home, letters, meters

urlpatterns = [
    path("my/", home.home, name="portal-home"),
    path("my/meters/<int:pk>/", meters.meter, name="portal-meter"),
    path("my/meters/<int:pk>/archive/<month:month>.svg", meters.meter_chart, name="portal-meter-chart"),
    path("my/meters/<int:pk>/regime/<month:month>/", meters.regime, name="portal-meter-regime"),
    path("my/meters/<int:pk>/regime/<month:month>.svg", meters.regime_chart, name="portal-meter-regime-chart"),
    path("my/meters/<int:pk>/fault/", meters.fault, name="portal-meter-fault"),
    path("my/readings/<int:pk>/form/", meters.monthly_form, name="portal-reading-form"),
    path("my/acts/<int:pk>/", home.act, name="portal-act"),
    path("my/acts/<int:pk>/pdf/", home.act_pdf, name="portal-act-pdf"),
    path("my/contracts/<int:pk>/", home.contract, name="portal-contract"),
    path("my/contracts/<int:pk>/use.svg", home.usage_chart, name="portal-contract-chart"),
    path("my/contracts/<int:pk>/letter/", letters.write, name="portal-contract-letter"),
    path("my/contracts/<int:pk>/volumes/", letters.ask_for_volumes, name="portal-contract-volumes"),
    path("my/documents/", home.paper_list, name="portal-paper-list"),
    path("my/documents/<int:pk>/", home.paper, name="portal-paper-detail"),
    path("my/documents/<int:pk>/pdf/", home.paper_pdf, name="portal-paper-pdf"),
    path("my/replies/<int:pk>/file/", home.reply_file, name="portal-paper-reply-file"),
]

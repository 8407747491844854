from django.urls import path

from apps.core.crud.routes import routes_of
from apps.networks import check_views, norm_views, registers, views

urlpatterns = [
    path("networks/<int:pk>/losses/", views.run_new, name="lossrun-new"),
    path("networks/<int:pk>/check/", check_views.network_check, name="network-check"),
    path("nodes/<int:pk>/merge/", check_views.node_merge, name="node-merge"),
    path("nodes/<int:pk>/split/", check_views.node_split, name="node-split"),
    path("sections/<int:pk>/ring/", check_views.section_ring, name="section-ring"),
    path("losses/<int:pk>/", views.run_detail, name="lossrun-detail"),
    path("losses/<int:pk>/chart.svg", views.run_chart, name="lossrun-chart"),
    path("losses/<int:pk>/pdf/", views.run_pdf, name="lossrun-pdf"),
    path("losses/<int:pk>/workbook/", views.run_workbook, name="lossrun-workbook"),
    path("losses/<int:pk>/regulator/", views.run_share, name="lossrun-share"),
    path("section-losses/<int:pk>/", views.section_working, name="sectionloss-detail"),
    path("norm-tables/<int:pk>/norms/", norm_views.norms_replace, name="normtable-replace"),
    path("factors/<int:pk>/act/", norm_views.factors_scan, name="factors-scan"),
    *routes_of(registers.NORM_TABLES, registers.NORMS, registers.FACTOR_SETS),
    *routes_of(registers.NETWORKS, registers.SECTIONS, registers.NODES, registers.LOSS_RUNS),
]

from django.urls import path

from apps.boilerhouses import equipment_registers, registers, views
from apps.core.crud.routes import routes_of

urlpatterns = [
    path("sources/<int:pk>/graph.svg", views.graph_chart, name="source-graph"),
    *routes_of(registers.SOURCES, registers.SEASONS, registers.CLIMATE, registers.WEATHER, *equipment_registers.ALL),
]

from django.urls import path

from takt.config.health import healthz
from takt.operations.metrics.view import metrics
from takt.operations.probes import livez, readyz

urlpatterns = [path(view.__name__, view, name=view.__name__) for view in (livez, healthz, readyz, metrics)]

from django.conf import settings
from django.contrib import admin
from django.urls import include, path

from takt.backoffice.signing_in import second_step

urlpatterns = [
    path("", include("takt.operations.urls")),
    path("admin/login/code/", second_step, name="staff_code"),
    path("admin/", admin.site.urls),
    path("payments/", include("takt.cards.urls")),
    path("api/", include("takt.api.urls")),
    path("i18n/", include("django.conf.urls.i18n")),
    *([path("demo/", include("takt.demo.phone.urls"))] if settings.DEMO else []),
    path("", include("takt.portal.urls")),
]

handler500 = "takt.portal.failures.server_error"

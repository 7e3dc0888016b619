"""The overview, and what surrounds every page."""

from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.cache import cache_control, never_cache

from takt.billing import overview as standing
from takt.billing.contracts import decisions
from takt.billing.insight import outlook
from takt.billing.usage import history
from takt.billing.usage.spending import spending
from takt.portal import alerts, orders, theme
from takt.portal.visit import LineVisit, Visit, line_page

RECENT_USAGE = 4


@never_cache
@login_required(redirect_field_name=None)
def home(request: HttpRequest) -> HttpResponse:
    visit = Visit(request)
    return redirect("portal:overview", visit.line.pk) if visit.line else visit.render("no_line")


@line_page
def overview(visit: LineVisit) -> HttpResponse:
    recent = [history.view(record, visit.shelf) for record in history.Usage(visit.line)[:RECENT_USAGE]]
    state = standing.overview(visit.line, visit.at)
    return visit.render(
        "overview",
        "overview",
        overview=state,
        recent=recent,
        alerts=[*alerts.of(visit, state.blocks), *alerts.about_cost_limits(visit), *alerts.about_payments(visit)],
        upcoming=outlook.upcoming(state),
        spending=list(spending(visit.line, visit.at).values()),
        pending=orders.rows(visit, decisions.pending_orders_of(visit.line)),
    )


@line_page
def more(visit: LineVisit) -> HttpResponse:
    return visit.render("more", "more")


@cache_control(public=True, max_age=24 * 60 * 60)
def theme_stylesheet(request: HttpRequest, colour: str) -> HttpResponse:
    """The colour is in the address, so a catalogue's new colour is never hidden by a cache."""
    return HttpResponse(theme.stylesheet(f"#{colour}"), content_type="text/css")

"""Automatic top-ups (rule V8). Only the customer sets one up, with a payment method of their own."""

from django.contrib import admin
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from takt.accounts.models import Line
from takt.backoffice.kit import asking, columns
from takt.backoffice.kit.admins import JournalAdmin, LineRowsAdmin
from takt.backoffice.kit.columns import Visit
from takt.backoffice.kit.panels import Panel
from takt.backoffice.kit.recorded import Recorded, lines_concerned
from takt.backoffice.models import Right
from takt.billing.models import AutoTopUp, TopUp, TopUpRequest
from takt.billing.topups import automatic


class SwitchOff(Recorded[Line | AutoTopUp]):
    slug = "switch-off-top-up"
    title = _("Switch off automatic top-up")
    icon = "toggle_off"
    right = Right.SERVE_CUSTOMERS
    is_previewed = False
    explanation = _("Only the customer can switch it on again.")

    @classmethod
    def is_offered(cls, target: Line | AutoTopUp, visit: Visit) -> bool:
        return asking.has(AutoTopUp, Q(is_active=True), line=lines_concerned(target)[0])

    def carry_out(self) -> None:
        automatic.switch_off(lines_concerned(self.target)[0], **self.stamp)


@admin.register(AutoTopUp)
class AutoTopUpAdmin(LineRowsAdmin):
    list_columns = ("is_active", "line", "threshold", "every_days", "next_on", "failures", "amount")
    part_of = TopUp
    row_actions = (SwitchOff,)
    list_filter = ("is_active",)

    def panels(self, row: AutoTopUp, visit: Visit) -> list[Panel | None]:
        return [self.facts(row, visit), self.related(TopUpRequest, visit, line=row.line)]


@admin.register(TopUpRequest)
class TopUpRequestAdmin(JournalAdmin):
    list_columns = (
        "at",
        "line",
        columns.state({TopUpRequest.State.PAID: "success", TopUpRequest.State.FAILED: "danger"}),
        "amount",
    )
    part_of = TopUp

from decimal import Decimal

import pgtrigger
from django.db import models
from django.utils.translation import gettext_lazy as _

from takt.accounts.models import Line
from takt.core.db import append_only, money_field


class Account(models.TextChoices):
    """A positive posting is a credit: it adds to a customer's balance, or to revenue."""

    PAID = "paid", _("paid credit")
    BONUS = "bonus", _("bonus credit")
    POSTPAID = "postpaid", _("postpaid account")
    USAGE = "usage", _("revenue from usage")
    PACKAGES = "packages", _("revenue from packages")
    THIRD_PARTIES = "third_parties", _("owed to service providers")
    VOUCHERS = "vouchers", _("vouchers redeemed")
    PARTNERS = "partners", _("due from top-up partners")
    PROMOTIONS = "promotions", _("bonuses granted")
    TAKEOVER = "takeover", _("credit taken over")
    FEES = "fees", _("revenue from service fees")
    MONTHLY_FEES = "monthly_fees", _("revenue from monthly fees")
    RESIDUAL_FEES = "residual_fees", _("revenue from residual fees")
    INTEREST = "interest", _("interest")
    ROUNDING = "rounding", _("rounding differences")
    LAPSED = "lapsed", _("credit that has lapsed")
    REFUNDS = "refunds", _("refunds after objections")
    BANK = "bank", _("bank account")
    BANK_CHARGES = "bank_charges", _("bank charges")
    UNMATCHED = "unmatched", _("payments not yet matched")
    CARDS = "cards", _("due from the payment provider")
    PAYOUTS = "payouts", _("payouts on their way")
    DEPOSITS = "deposits", _("deposits held")
    TRANSFERS = "transfers", _("credit moving between lines")


LINE_ACCOUNTS = (Account.PAID, Account.BONUS, Account.POSTPAID)
"""Each line has its own, and a column of `Balance` for each."""
CHARGE_ACCOUNTS = (
    *(Account.USAGE, Account.PACKAGES, Account.THIRD_PARTIES),
    *(Account.FEES, Account.MONTHLY_FEES, Account.RESIDUAL_FEES, Account.INTEREST),
)
"""Where what a customer is charged goes."""


class EntryKind(models.TextChoices):
    TAKEOVER = "takeover", _("Credit taken over")
    TOP_UP = "top_up", _("Top-up")
    BONUS = "bonus", _("Bonus credit")
    PACKAGE = "package", _("Package")
    USAGE = "usage", _("Usage")
    SURCHARGE = "surcharge", _("Fair-use surcharge")
    CORRECTION = "correction", _("Correction")
    FEE = "fee", _("Service fee")
    MONTHLY_FEE = "monthly_fee", _("Monthly fee")
    RESIDUAL_FEE = "residual_fee", _("Residual fee")
    INTEREST = "interest", _("Interest")
    ROUNDING = "rounding", _("Rounding")
    LAPSE = "lapse", _("Lapsed credit")
    REFUND = "refund", _("Refund")
    CARRIED = "carried", _("Carried forward")
    TRANSFER = "transfer", _("Credit moved")
    PAYOUT = "payout", _("Payout")
    PAYMENT = "payment", _("Payment")
    REVERSAL = "reversal", _("Payment taken back")
    CREDIT_NOTE = "credit_note", _("Credit note")
    DEPOSIT = "deposit", _("Deposit")
    BANK = "bank", _("Bank")


SETTLING_KINDS = (EntryKind.TRANSFER, EntryKind.PAYOUT, EntryKind.PAYMENT, EntryKind.REVERSAL, EntryKind.CREDIT_NOTE)
"""They settle invoices. Every other entry that touches a postpaid account goes on one."""


_UNBALANCED = "RAISE EXCEPTION 'Ledger entry % does not balance', {} USING ERRCODE = 'check_violation'"
_MUST_BALANCE = pgtrigger.Trigger(
    name="must_balance",
    when=pgtrigger.After,
    operation=pgtrigger.Insert,
    timing=pgtrigger.Deferred,
    func=f"""
        IF NOT (SELECT coalesce(sum(amount), 1) = 0 AND count(*) = NEW.legs
                FROM billing_posting WHERE entry_id = NEW.id) THEN
            {_UNBALANCED.format("NEW.id")};
        END IF;
        RETURN NULL;
    """,  # noqa: S608 - no input reaches this text
)
"""At commit, an entry has all of its postings, and they add up to zero."""
_NONE_TOO_MANY = pgtrigger.Trigger(
    name="none_too_many",
    when=pgtrigger.After,
    operation=pgtrigger.Insert,
    level=pgtrigger.Statement,
    referencing=pgtrigger.Referencing(new="added"),
    declare=[("overfull", "bigint")],
    func=f"""
        SELECT a.entry_id INTO overfull FROM (SELECT DISTINCT entry_id FROM added) a
        WHERE (SELECT count(*) FROM billing_posting WHERE entry_id = a.entry_id)
              > coalesce((SELECT legs FROM billing_entry WHERE id = a.entry_id), 0);
        IF FOUND THEN
            {_UNBALANCED.format("overfull")};
        END IF;
        RETURN NULL;
    """,  # noqa: S608 - no input reaches this text
)
"""So nothing can be slipped into an entry afterwards, not even a pair that balances."""


class Entry(models.Model):
    key = models.CharField(_("key"), max_length=250)
    line = models.ForeignKey(
        Line, models.PROTECT, null=True, related_name="entries", verbose_name=_("line"), db_index=False
    )
    kind = models.CharField(_("kind"), max_length=20, choices=EntryKind)
    at = models.DateTimeField(_("time"))
    by = models.CharField(_("by"), max_length=200)
    subject = models.CharField(_("subject"), max_length=100, blank=True, help_text=_("A package's or fee's key"))
    reason = models.TextField(_("reason"), blank=True)
    legs = models.PositiveSmallIntegerField()

    class Meta:
        verbose_name = _("ledger entry")
        verbose_name_plural = _("ledger")
        indexes = (
            models.Index(fields=["line", "at"], name="entry_line_at"),
            models.Index(fields=["kind", "id"], condition=~models.Q(kind="usage"), name="entry_rare_kind"),
        )
        constraints = (models.UniqueConstraint(fields=["key"], name="entry_booked_once"),)
        triggers = (*append_only(), _MUST_BALANCE)

    def __str__(self) -> str:
        return f"{self.get_kind_display()} #{self.pk}"


class Posting(models.Model):
    entry = models.ForeignKey(Entry, models.PROTECT, related_name="postings", verbose_name=_("ledger entry"))
    account = models.CharField(_("account"), max_length=20, choices=Account)
    amount = money_field(_("amount"))

    class Meta:
        verbose_name = _("posting")
        verbose_name_plural = _("postings")
        constraints = (
            models.CheckConstraint(condition=~models.Q(amount=0), name="posting_moves_money"),
            models.CheckConstraint(condition=models.Q(amount_currency="EUR"), name="posting_in_euros"),
        )
        triggers = (*append_only(), _NONE_TOO_MANY)

    def __str__(self) -> str:
        return f"{self.get_account_display()} {self.amount.amount}"


class Balance(models.Model):
    """The sums of a line's accounts. Only the posting function changes them, and `takt audit` checks them."""

    line = models.OneToOneField(Line, models.PROTECT, primary_key=True, related_name="balance")
    paid = money_field(_("paid credit"), default=0)
    bonus = money_field(_("bonus credit"), default=0)
    postpaid = money_field(_("postpaid account"), default=0)

    class Meta:
        constraints = (models.CheckConstraint(condition=models.Q(bonus__gte=0), name="bonus_not_negative"),)

    def __str__(self) -> str:
        return str(self.total)

    @property
    def total(self) -> Decimal:
        """All three together. What a customer is shown is `takt.billing.overview.Overview.balance`."""
        return Decimal(self.paid.amount + self.bonus.amount + self.postpaid.amount)

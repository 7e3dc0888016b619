"""The audit's checks of the operator's own accounts, the bank and cards. test_ledger.py tampers with the customers'."""

from decimal import Decimal

import pytest
from django.db import connection, transaction

from takt.billing.invoices.credit_notes import issue_credit_note
from takt.billing.ledger.audit import CHECKS, all_checks
from takt.billing.models import Security
from takt.billing.payments import services
from takt.cards.models import Payment as CardPayment
from tests.bank import helpers as bank
from tests.bank.statements import OTHER_IBAN, PAYER_IBAN, entry, transfer
from tests.billing.helpers import takt
from tests.cards.helpers import start
from tests.support import call, make_customer, make_line, when

TAMPERING = {
    "every top-up is owed by whoever took the money": [
        "UPDATE billing_posting SET account = 'promotions' WHERE account = 'partners'",
        "UPDATE billing_topup SET method = 'partner'",
    ],
    "service providers are owed what their numbers cost": [
        "UPDATE billing_posting SET account = 'usage' WHERE account = 'third_parties'",
        "UPDATE billing_posting SET account = 'third_parties' WHERE account = 'usage'",
    ],
    "every payment is booked once": [
        "UPDATE billing_payment SET amount = amount + 1 WHERE kind = 'deposit'",
        "DELETE FROM billing_payment WHERE kind = 'debit'",
    ],
    "no payment settles more than it brought": [
        "UPDATE billing_allocation SET payment_id = (SELECT min(id) FROM billing_payment)",
        "UPDATE billing_payment SET reversed_on = paid_on WHERE kind = 'deposit'",
    ],
    "every direct debit stays within its invoice and agrees with its payment": [
        "UPDATE billing_debit SET amount = amount + 0.01 WHERE state = 'planned'",
        "UPDATE billing_debit SET amount = amount - 0.01 WHERE state = 'returned'",
    ],
    "deposits held are those not yet returned": [
        "UPDATE billing_security SET amount = amount + 1",
        "UPDATE billing_security SET returned_on = NULL",
        "DELETE FROM billing_security",
    ],
    "every invoice adds up, with the VAT that it shows": [
        "UPDATE billing_invoice SET vat = 0",
        """UPDATE billing_invoice SET vat = 0, snapshot = snapshot || '{"vat": "0"}'""",
    ],
    "every SEPA file is the sum of its items": [
        "UPDATE bank_paymentfile SET total = total + 0.01",
        "DELETE FROM bank_instruction",
    ],
    "every item of a SEPA file agrees with its debit or payout": [
        "UPDATE billing_payout SET amount = amount + 1",
        "UPDATE billing_debit SET state = 'planned'",
    ],
    "every bank movement is booked": ["UPDATE bank_movement SET state = 'new' WHERE state = 'paid'"],
    "every matched bank movement is booked for its amount": [
        "UPDATE bank_movement SET amount = amount + 1 WHERE state = 'paid'",
        "UPDATE bank_movement SET payment_id = NULL",
    ],
    "unmatched money is what waits in the queue": ["DELETE FROM bank_movement WHERE state = 'waiting'"],
    "payouts on their way are those that the bank has not confirmed": [
        "UPDATE bank_instruction SET confirmed_on = due_on"
    ],
    "bank charges are those of the statements": ["UPDATE bank_movement SET charges = 0"],
    "every credited card payment is one top-up of its amount": [
        "UPDATE cards_payment SET amount = 21",
        "UPDATE cards_payment SET state = 'refunded'",
    ],
    "every card top-up has its payment": ["DELETE FROM cards_payment"],
    "every card refund and chargeback is booked once": ["UPDATE cards_payment SET taken_back = 1"],
}


def use_the_bank():
    """A debit that came back, one that is planned, a payout, two deposits, a credit note and a statement."""
    now = {"at": when(bank.NOW), "by": bank.STAFF}
    services.return_debit(
        bank.submitted(), code="AM04", is_customers_fault=True, returned_on=now["at"].date(), at=now["at"]
    )
    bank.invoiced(iban=PAYER_IBAN)
    bank.paid_out(10)
    bank.export_payouts()
    invoice = bank.invoiced()
    issue_credit_note(invoice, Decimal(1), reason="test", key="1", **now)
    for key in ("returned", "held"):
        services.record_security(invoice.account, Security.Form.DEPOSIT, Decimal(20), key=key, **now)
    services.return_security(Security.objects.get(key="returned"), **now)
    bank.load(transfer(1, invoice.number, iban=OTHER_IBAN), transfer(2), entry(-3, kind="CHRG"))


@pytest.fixture
def books(db, settings, client):
    use_the_bank()
    settings.DEMO, settings.CARD_PROVIDER = True, "sandbox"
    line = make_line(credit=10, customer=make_customer(is_fictional=True))
    call(line)
    call(line, "0900 123456", price="2.00")
    client.post(start(line), {"decision": "pay"})
    assert CardPayment.objects.get().state == "credited"


def audit_after(statement):
    with transaction.atomic(), connection.cursor() as cursor:
        # As someone would who can switch the ledger's triggers off.
        cursor.execute("SET LOCAL session_replication_role = replica")
        cursor.execute(statement)
        finished = takt("audit")
        transaction.set_rollback(True)
    return finished


def test_every_check_of_the_audit_has_some_tampering():
    assert all_checks().keys() - CHECKS.keys() == {check for check, statements in TAMPERING.items() if statements}


def test_the_audit_passes_on_these_books_and_exits_with_1_after_each_tampering(books):
    status, out, _err = takt("audit")
    assert status == 0, out

    for check, statements in TAMPERING.items():
        for statement in statements:
            status, out, _err = audit_after(statement)
            assert (status, f"FAILED  {check}" in out) == (1, True), statement

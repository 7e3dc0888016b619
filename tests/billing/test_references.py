"""Triggers stand in for the foreign keys of usage records."""

import pytest
from django.db import DatabaseError, IntegrityError, connection, transaction

from takt.billing.models import UsageRecord
from tests.billing.helpers import START
from tests.support import call, make_line

NOWHERE = 10**12


@pytest.fixture
def record(db):
    return call(make_line(at=START, credit=20), at=START)


@pytest.mark.parametrize("column", ["line_id", "version_id", "entry_id"])
def test_a_record_cannot_name_a_row_that_does_not_exist(record, column):
    with pytest.raises(IntegrityError, match=column), transaction.atomic():
        UsageRecord.objects.update(**{column: NOWHERE})
    values = vars(record).copy()
    del values["_state"]
    sound, faulty = (UsageRecord(**values | {"id": None, "external_id": name}) for name in ("sound", "faulty"))
    setattr(faulty, column, NOWHERE)
    with pytest.raises(IntegrityError, match=column), transaction.atomic():
        UsageRecord.objects.bulk_create([sound, faulty])


@pytest.mark.parametrize("table", ["accounts_line", "tariffs_catalogueversion", "billing_entry"])
def test_what_records_name_cannot_be_deleted(record, table):
    with pytest.raises(DatabaseError, match=f"Cannot .*delete rows from {table}"), transaction.atomic():
        connection.cursor().execute(f"DELETE FROM {table}")

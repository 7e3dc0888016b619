import pgtrigger.compiler
import pgtrigger.migrations
from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0004_lists"),
    ]

    operations = [
        pgtrigger.migrations.AddTrigger(
            model_name="line",
            trigger=pgtrigger.compiler.Trigger(
                name="never_deleted",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot delete rows from % table', TG_TABLE_NAME;",
                    hash="83cc4534a15c89c1f22e37a78c82dc4e2f9c75ad",
                    operation="DELETE",
                    pgid="pgtrigger_never_deleted_cf0ec",
                    table="accounts_line",
                    when="BEFORE",
                ),
            ),
        ),
    ]

import django.db.models.deletion
import pgtrigger.compiler
import pgtrigger.migrations
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0005_checks_by_statement"),
        ("billing", "0006_import_parts"),
        ("tariffs", "0001_initial"),
    ]

    operations = [
        pgtrigger.migrations.RemoveTrigger(
            model_name="entry",
            name="must_balance",
        ),
        pgtrigger.migrations.RemoveTrigger(
            model_name="posting",
            name="must_balance",
        ),
        migrations.AlterField(
            model_name="usagerecord",
            name="entry",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="usage",
                to="billing.entry",
                verbose_name="ledger entry",
            ),
        ),
        migrations.AlterField(
            model_name="usagerecord",
            name="line",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="usage",
                to="accounts.line",
                verbose_name="line",
            ),
        ),
        migrations.AlterField(
            model_name="usagerecord",
            name="version",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="tariffs.catalogueversion",
                verbose_name="catalogue version",
            ),
        ),
        migrations.AddIndex(
            model_name="entry",
            index=models.Index(
                condition=models.Q(("kind", "usage"), _negated=True), fields=["kind", "id"], name="entry_rare_kind"
            ),
        ),
        migrations.AddIndex(
            model_name="heldrecord",
            index=models.Index(condition=models.Q(("state", "waiting")), fields=["code"], name="held_waiting"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="entry",
            trigger=pgtrigger.compiler.Trigger(
                name="must_balance",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    constraint="CONSTRAINT",
                    func="\n        IF NOT (SELECT coalesce(sum(amount), 1) = 0 AND count(*) = NEW.legs\n                FROM billing_posting WHERE entry_id = NEW.id) THEN\n            RAISE EXCEPTION 'Ledger entry % does not balance', NEW.id USING ERRCODE = 'check_violation';\n        END IF;\n        RETURN NULL;\n    ",
                    hash="d8cf77d7c3e0d8c81c1264e79adccd979b23ba0b",
                    operation="INSERT",
                    pgid="pgtrigger_must_balance_5908c",
                    table="billing_entry",
                    timing="DEFERRABLE INITIALLY DEFERRED",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="posting",
            trigger=pgtrigger.compiler.Trigger(
                name="none_too_many",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE overfull bigint;",
                    func="\n        SELECT a.entry_id INTO overfull FROM (SELECT DISTINCT entry_id FROM added) a\n        WHERE (SELECT count(*) FROM billing_posting WHERE entry_id = a.entry_id)\n              > coalesce((SELECT legs FROM billing_entry WHERE id = a.entry_id), 0);\n        IF FOUND THEN\n            RAISE EXCEPTION 'Ledger entry % does not balance', overfull USING ERRCODE = 'check_violation';\n        END IF;\n        RETURN NULL;\n    ",
                    hash="2b6e7f6c8112036e6bbbb6635ed38cf53956983d",
                    level="STATEMENT",
                    operation="INSERT",
                    pgid="pgtrigger_none_too_many_64193",
                    referencing="REFERENCING NEW TABLE AS added ",
                    table="billing_posting",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="usagerecord",
            trigger=pgtrigger.compiler.Trigger(
                name="references_on_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE ids bigint[];",
                    func="\n        ids := ARRAY(SELECT DISTINCT line_id FROM written WHERE line_id IS NOT NULL);\n        IF (SELECT count(*) FROM accounts_line WHERE id = ANY(ids)) <> cardinality(ids) THEN\n            RAISE EXCEPTION '%.line_id names no row of accounts_line', TG_TABLE_NAME USING ERRCODE = 'foreign_key_violation';\n        END IF;\n        ids := ARRAY(SELECT DISTINCT version_id FROM written WHERE version_id IS NOT NULL);\n        IF (SELECT count(*) FROM tariffs_catalogueversion WHERE id = ANY(ids)) <> cardinality(ids) THEN\n            RAISE EXCEPTION '%.version_id names no row of tariffs_catalogueversion', TG_TABLE_NAME USING ERRCODE = 'foreign_key_violation';\n        END IF;\n        ids := ARRAY(SELECT DISTINCT entry_id FROM written WHERE entry_id IS NOT NULL);\n        IF (SELECT count(*) FROM billing_entry WHERE id = ANY(ids)) <> cardinality(ids) THEN\n            RAISE EXCEPTION '%.entry_id names no row of billing_entry', TG_TABLE_NAME USING ERRCODE = 'foreign_key_violation';\n        END IF; RETURN NULL;",
                    hash="6c78ebff25e35609a15a69dd44df9e60255b942e",
                    level="STATEMENT",
                    operation="INSERT",
                    pgid="pgtrigger_references_on_insert_381cd",
                    referencing="REFERENCING NEW TABLE AS written ",
                    table="billing_usagerecord",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="usagerecord",
            trigger=pgtrigger.compiler.Trigger(
                name="references_on_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE ids bigint[];",
                    func="\n        ids := ARRAY(SELECT DISTINCT line_id FROM written WHERE line_id IS NOT NULL);\n        IF (SELECT count(*) FROM accounts_line WHERE id = ANY(ids)) <> cardinality(ids) THEN\n            RAISE EXCEPTION '%.line_id names no row of accounts_line', TG_TABLE_NAME USING ERRCODE = 'foreign_key_violation';\n        END IF;\n        ids := ARRAY(SELECT DISTINCT version_id FROM written WHERE version_id IS NOT NULL);\n        IF (SELECT count(*) FROM tariffs_catalogueversion WHERE id = ANY(ids)) <> cardinality(ids) THEN\n            RAISE EXCEPTION '%.version_id names no row of tariffs_catalogueversion', TG_TABLE_NAME USING ERRCODE = 'foreign_key_violation';\n        END IF;\n        ids := ARRAY(SELECT DISTINCT entry_id FROM written WHERE entry_id IS NOT NULL);\n        IF (SELECT count(*) FROM billing_entry WHERE id = ANY(ids)) <> cardinality(ids) THEN\n            RAISE EXCEPTION '%.entry_id names no row of billing_entry', TG_TABLE_NAME USING ERRCODE = 'foreign_key_violation';\n        END IF; RETURN NULL;",
                    hash="204c34b21784c4bb49ab956938dfc622aacbca69",
                    level="STATEMENT",
                    operation="UPDATE",
                    pgid="pgtrigger_references_on_update_0e989",
                    referencing="REFERENCING NEW TABLE AS written ",
                    table="billing_usagerecord",
                    when="AFTER",
                ),
            ),
        ),
    ]

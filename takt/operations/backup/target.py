"""The database that a backup goes into: new, or as `takt migrate` left a new one."""

from django.apps import apps
from django.core.management import CommandError
from django.db import connection

_ALL_ROWS = "true"
_MADE_BY_MIGRATING = {
    **dict.fromkeys(("django_migrations", "django_content_type", "billing_calendarrun"), _ALL_ROWS),
    **dict.fromkeys(("auth_permission", "auth_group", "auth_group_permissions"), _ALL_ROWS),
    "tariffs_catalogueversion": "is_shipped",
}
_OWN = """
    {namespace}::regnamespace::text !~ '^(pg_|information_schema$)'
    AND NOT EXISTS (SELECT FROM pg_depend WHERE objid = it.oid AND deptype = 'e')
"""
_TABLES = f"""
    SELECT oid::regclass::text FROM pg_class it
    WHERE relkind IN ('r', 'p') AND NOT relispartition AND {_OWN.format(namespace="relnamespace")} ORDER BY 1
"""  # noqa: S608
_TRIGGER_FUNCTIONS = f"""
    SELECT oid::regprocedure::text FROM pg_proc it
    WHERE proname ~ '^_?pgtrigger_' AND {_OWN.format(namespace="pronamespace")}
"""  # noqa: S608


def clear() -> None:
    """Inside the restore's transaction, so that the tables are back if it fails."""
    tables = _names(_TABLES)
    _require_unused(tables)
    with connection.cursor() as cursor:
        if tables:
            # Looked at first without the lock, which would hold up a database that is in use.
            cursor.execute(f"LOCK TABLE {', '.join(tables)}")
            _require_unused(tables)
            cursor.execute(f"DROP TABLE {', '.join(tables)}")
        for function in _names(_TRIGGER_FUNCTIONS):
            cursor.execute(f"DROP FUNCTION {function}")


def _require_unused(tables: list[str]) -> None:
    ours = {*_MADE_BY_MIGRATING, *(model._meta.db_table for model in apps.get_models(include_auto_created=True))}
    if used := [table for table in tables if table not in ours or _holds_data(table)]:
        more = f" and {len(used) - 3} more tables" if len(used) > 3 else ""
        raise CommandError(
            f"The database is not empty: it has {', '.join(used[:3])}{more} in use. Nothing was changed. "
            "Restore into a new TAKT_HOME, or name an empty database in DATABASE_URL."
        )


def _holds_data(table: str) -> bool:
    return bool(_names(f"SELECT 'yes' FROM {table} WHERE NOT {_MADE_BY_MIGRATING.get(table, 'false')} LIMIT 1"))  # noqa: S608


def _names(query: str) -> list[str]:
    with connection.cursor() as cursor:
        cursor.execute(query)
        return [name for (name,) in cursor.fetchall()]

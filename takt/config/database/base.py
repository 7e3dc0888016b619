from typing import Any

import psycopg
from django.conf import settings
from django.db.backends.postgresql import base, client

from takt.config.database import DatabaseUnavailable

# Only `takt.core.statements` prepares statements, and each is to be planned once. No query here runs long enough to
# repay compiling it. While `pgtrigger.ignore` is unset, each trigger raises and catches an exception.
SESSION_SETTINGS = "SET plan_cache_mode = force_generic_plan; SET jit = off; SET pgtrigger.ignore = '{}'"


def start_embedded() -> None:
    if settings.EMBEDDED_POSTGRES:
        settings.EMBEDDED_POSTGRES.join()


class DatabaseClient(client.DatabaseClient):
    def runshell(self, parameters: Any) -> None:
        start_embedded()
        super().runshell(parameters)

    @classmethod
    def settings_to_cmd_args_env(cls, settings_dict: Any, parameters: Any) -> Any:
        arguments, environment = super().settings_to_cmd_args_env(settings_dict, parameters)
        if settings.EMBEDDED_POSTGRES:
            arguments = [settings.EMBEDDED_POSTGRES.program("psql"), *arguments[1:]]
        return arguments, environment


class DatabaseWrapper(base.DatabaseWrapper):
    client_class = DatabaseClient

    def get_new_connection(self, conn_params: dict[str, Any]) -> Any:
        start_embedded()
        try:
            session = super().get_new_connection(conn_params)
            session.execute(SESSION_SETTINGS)
            session.commit()
            return session
        except psycopg.OperationalError as error:
            which = "The embedded database" if settings.EMBEDDED_POSTGRES else "The database in DATABASE_URL"
            raise DatabaseUnavailable(f"{which} cannot be reached: {str(error).splitlines()[0]}") from error

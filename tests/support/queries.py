from django.db import connection


def queries_of(client, address):
    """How many a page makes once it is warm, and how many of those the ORM builds anew, at several times the cost."""

    def note(execute, sql, values, many, context):
        is_built.append(context["cursor"] is not None)
        return execute(sql, values, many, context)

    is_built = []
    client.get(address, follow=True)
    with connection.execute_wrapper(note):
        assert client.get(address, follow=True).status_code == 200
    return len(is_built), sum(is_built)

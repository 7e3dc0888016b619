import pytest
from django.db import InterfaceError, OperationalError, connection

from tests.support import make_line, make_login


@pytest.mark.parametrize("error", [OperationalError, InterfaceError])
@pytest.mark.parametrize("path", ["/", "/prices/", "/admin/"])
def test_a_page_without_its_database_is_a_503_that_asks_to_try_again(db, client, path, error):
    def lose_the_database(*_query):
        raise error("internal detail")

    client.force_login(make_login(make_line()), backend="takt.portal.authentication.Backend")
    client.raise_request_exception = False
    with connection.execute_wrapper(lose_the_database):
        response = client.get(path)

    assert (response.status_code, response["Retry-After"]) == (503, "5")
    assert ("Please try again" in response.text, "internal detail" in response.text) == (True, False)

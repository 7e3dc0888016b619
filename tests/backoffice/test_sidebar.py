import re

from django.contrib.auth.backends import ModelBackend
from django.contrib.auth.models import Permission

from takt.accounts.models import Customer, Line, User
from takt.backoffice.kit.cells import url_of
from takt.backoffice.roles import Role
from takt.billing.contracts import support
from takt.portal.authentication import Backend
from tests.backoffice.office import staff
from tests.support import make_line, when


def sidebar(client, path="/admin/", language="en"):
    page = client.get(path, headers={"accept-language": language}).text
    return page[page.index('id="nav-sidebar-apps"') : page.index("</nav>", page.index('id="nav-sidebar-apps"'))]


def test_the_counts_are_those_of_the_moment(boss):
    for waiting in (1, 2):
        support.report_fault(make_line(), "No signal", at=when("2025-03-10 10:00"), by="test")
        assert re.findall(r">\s*(\d+)\s*</span>", sidebar(boss)) == [str(waiting)]


def test_it_follows_the_page_the_language_and_the_member_of_staff(boss):
    for model in (Line, Customer):
        assert re.findall(r'href="([^"]+)" class="[^"]* active"', sidebar(boss, url_of(model))) == [url_of(model)]
    assert "<span>Customers</span>" in sidebar(boss)
    assert "<span>Kunden</span>" in sidebar(boss, language="de")
    assert "<span>Customers</span>" not in sidebar(staff("accounts.view_line"))


def test_the_permissions_are_those_that_django_finds(db):
    user = User.objects.create_user("clerk", is_staff=True)
    user.groups.add(Role.SUPPORT.group())
    user.user_permissions.add(Permission.objects.get(codename="view_apikey"))
    staff("auth.view_group")
    found = Backend().get_all_permissions(User.objects.get(pk=user.pk))
    assert found == ModelBackend().get_all_permissions(user)
    assert {"accounts.view_apikey", "accounts.view_line"} <= found
    user.is_active = False
    assert not Backend().get_all_permissions(user)

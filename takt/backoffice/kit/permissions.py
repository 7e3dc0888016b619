from django.http import HttpRequest


def may(request: HttpRequest, permission: str) -> bool:
    """As `has_perm`. A page asks some two hundred times, and Django loads its backends anew for each."""
    if "granted_permissions" not in vars(request):
        user = request.user
        vars(request)["granted_permissions"] = (
            None if user.is_active and user.is_superuser else user.get_all_permissions()
        )
    granted = vars(request)["granted_permissions"]
    return granted is None or permission in granted

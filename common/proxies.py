"""Making the proxy settings of an office's machine fit for Prefect's client and our own."""

import os
import sys

LOOPBACK = ("localhost", "127.0.0.1", "::1")
_KINDS = ("http", "https", "all")
_SPOKEN = ("http", "https", "socks5", "socks5h")
_SET_ASIDE = "KARNAMA_UNUSABLE_PROXY"  # in the environment, so that child processes know it too


def settle_proxies() -> None:
    """A proxy cannot reach this machine's own Prefect server, and one of an unknown kind stops httpx from starting."""
    if sys.platform in ("win32", "darwin") and not any(name.lower().endswith("_proxy") for name in os.environ):
        from urllib.request import getproxies

        # Python stops asking the system for its proxies once NO_PROXY is set.
        os.environ.update({f"{kind}_proxy": url for kind, url in getproxies().items() if kind in _KINDS})
    for name in _variables():
        scheme, has_scheme, address = os.environ[name].partition("://")
        if scheme.lower() == "socks":  # as GNOME and many tunnels write it
            os.environ[name] = f"socks5://{address}"
        elif has_scheme and scheme.lower() not in _SPOKEN:
            os.environ[_SET_ASIDE] = f"{name} names a {scheme} proxy"
            del os.environ[name]
    bypass_proxies(*LOOPBACK)


def bypass_proxies(*hosts: str) -> None:
    """Have this process and its children reach `hosts` directly."""
    if not _variables():
        return
    listed = os.environ.get("no_proxy") or os.environ.get("NO_PROXY") or ""
    known = [host.strip().strip("[]") if host.strip().endswith("]") else host.strip() for host in listed.split(",")]
    if "*" not in known:
        os.environ["no_proxy"] = os.environ["NO_PROXY"] = ",".join(dict.fromkeys(filter(None, (*known, *hosts))))


def unusable_proxy() -> str | None:
    """Why a call to another machine would go round the proxy that the user has set, if it would."""
    why = os.environ.get(_SET_ASIDE)
    return f"{why}; only http, https and socks5 ones can be used" if why and not _variables() else None


def _variables() -> list[str]:
    return [name for name, url in os.environ.items() if url and name.lower() in [f"{kind}_proxy" for kind in _KINDS]]

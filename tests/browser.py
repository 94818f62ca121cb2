"""Load a file in headless Chromium, with no way out to the network."""

from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

ARGUMENTS = [
    "--no-sandbox",  # CI runs as root
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-domain-reliability",
    "--disable-sync",
    "--no-pings",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND",
]


@dataclass
class Visit:
    page: Page
    errors: list[str] = field(default_factory=list)  # console errors and warnings, and uncaught exceptions
    requests: list[str] = field(default_factory=list)  # for anything but the file itself; none is sent


@contextmanager
def browser(chromium):
    """`chromium` is the executable, as the fixture of that name gives it."""
    with (
        sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=chromium, args=ARGUMENTS) as opened,
    ):
        yield opened


def visit(opened, path, width=1280):
    url = Path(path).resolve().as_uri()
    seen = Visit(opened.new_page(viewport={"width": width, "height": 900}, offline=True))

    def guard(route):
        if route.request.url == url:
            route.continue_()
        else:
            seen.requests.append(route.request.url)
            route.abort()

    seen.page.route("**/*", guard)
    seen.page.on("console", lambda line: line.type in ("error", "warning") and seen.errors.append(line.text))
    seen.page.on("pageerror", lambda error: seen.errors.append(str(error)))
    seen.page.goto(url)
    seen.page.evaluate("document.fonts.ready")
    return seen


def errors_and_requests(chromium, path):
    """Both are empty for a page that is sound and self-contained."""
    with browser(chromium) as opened:
        seen = visit(opened, path)
        return seen.errors, seen.requests

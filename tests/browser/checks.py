"""Working the page's code cells, and asking axe-core about a page."""

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

# Ends every fade, in the middle of which text has too little contrast.
SETTLE = """async () => {
    await new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)));
    const ends = (animation) => animation.effect.getComputedTiming().endTime < Infinity;
    document.getAnimations().filter(ends).forEach((animation) => animation.finish());
}"""
SERIOUS = """async ([include, rules]) => {
    const options = { preload: false, resultTypes: ["violations"], runOnly: rules ?? undefined };
    const scope = { include: include ?? [], exclude: ["math > *"] };
    const { violations } = await axe.run(scope, options);
    return violations.flatMap(({ id, nodes }) => nodes
        .filter(({ impact }) => ["serious", "critical"].includes(impact))
        .map(({ html, failureSummary }) => `${id}: ${html.slice(0, 150)} ${failureSummary}`));
}"""


def serious_faults(page, selector=None, rules=None):
    """What axe-core finds, in all its rules or those named. It has none for a formula's inside."""
    if not page.evaluate("'axe' in window"):
        page.evaluate(Axe().axe_script)
    page.evaluate(SETTLE)
    return page.evaluate(SERIOUS, [selector, rules])


def go_blank(page, site):
    """Visit an empty page that stands beside the site's scripts."""
    page.route("**/blank.html", lambda route: route.fulfill(content_type="text/html"))
    page.goto(f"{site}/_static/blank.html")
    return page


def open_cells(page, address):
    """Visit a page and unfold everything. Return its runnable cells."""
    page.goto(address)
    page.locator(".cell-bar").first.wait_for(state="attached")
    page.evaluate("document.querySelectorAll('article details').forEach((d) => (d.open = true))")
    return page.locator("[data-cell]").all()


def button(cell, name):
    return cell.get_by_role("button", name=name, exact=True)


def finish(cell):
    """Wait for the cell's run to end, and return how it did."""
    expect(cell.locator(".cell-bar button").first).to_have_text("Run")
    return cell.get_attribute("data-state")


def run(cell, code=None):
    """Press Run, after replacing the code if there is any."""
    if code is not None:
        if not cell.locator("textarea").count():
            button(cell, "Edit").click()
        cell.locator("textarea").fill(code)
    button(cell, "Run").click()
    return finish(cell)


def printed(cell):
    return "".join(cell.locator(".cell-live pre").all_text_contents())

"""The scan of a page by axe-core."""

from axe_playwright_python.sync_playwright import Axe

EMPTY_THE_FORMULAS = """() => {
  for (const [formula, width] of [...document.querySelectorAll("mjx-math")].map((e) => [e, e.offsetWidth])) {
    formula.style.width = `${width}px`;
    formula.replaceChildren();
  }
  for (const spoken of document.querySelectorAll("mjx-assistive-mml")) spoken.textContent = "formula";
}"""


def serious_findings(page, **options):
    """What axe-core finds in our content. The insides of a formula are MathJax's, and slow to scan."""
    page.evaluate(EMPTY_THE_FORMULAS)
    options = {"resultTypes": ["violations"], "preload": False, **options}
    found = (
        Axe()
        .run(page, {"include": [".bd-article", ".article-header-buttons"]}, options)
        .response["violations"]
    )
    return [
        f"{finding['id']}: {node['html'][:120]} {node['failureSummary']}"
        for finding in found
        for node in finding["nodes"][:3]
        if finding["impact"] in ("serious", "critical")
    ]

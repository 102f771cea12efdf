"""What axe-core finds wrong with a page."""

from axe_playwright_python.base import AXE_SCRIPT

# Only the faults are sent back, for the whole result takes longer to send than to find.
_RUN = """async part => {
    const {violations} = await axe.run(part ?? document, {resultTypes: ["violations"]});
    return violations.flatMap(({help, nodes}) => nodes.map(({html}) => `${help}: ${html}`));
}"""


def faults_on(page, part=None):
    if not page.evaluate("'axe' in window"):
        page.evaluate(AXE_SCRIPT)
    return page.evaluate(_RUN, part)

"""What a user without a mouse does. Each stop on the way must show its focus, in the window."""

MOST_STOPS = 400
FOCUS = """() => {
  const element = document.activeElement, box = element.getClientRects()[0];
  if (element === document.body) return null;
  const style = getComputedStyle(element), within = (x, most) => Math.min(Math.max(x, 1), most - 1);
  const isInSight = ([x, y]) => {
    const top = document.elementFromPoint(within(x, innerWidth), within(y, innerHeight));
    return top && (element.contains(top) || top.closest("label")?.control === element);
  };
  const points = box && [0.1, 0.5, 0.9].map(
    (share) => [box.left + share * box.width, box.top + share * box.height]
  );
  const isMarked = style.outlineStyle !== "none" || style.boxShadow !== "none";
  const isBrowsers = element.matches("[type=date], [type=datetime-local], [type=time]");
  const isSeen = Boolean(points?.some(isInSight)) && (isMarked || isBrowsers);
  return isSeen ? null : element.outerHTML.slice(0, 200);
}"""


def tab_to(target):
    """Press Tab until the locator's element has the focus."""
    page = target.page
    element = target.first.element_handle()
    for _ in range(MOST_STOPS):
        if element.evaluate("element => element === document.activeElement"):
            return
        page.keyboard.press("Tab")
        unseen = page.evaluate(FOCUS)
        assert not unseen, f"{page.url}: the focus cannot be seen on {unseen}"
    raise AssertionError(f"{page.url}: Tab does not reach {target}")


def enter(target):
    """Follow a link, or press a button, that leads to a page."""
    tab_to(target)
    with target.page.expect_navigation():
        target.page.keyboard.press("Enter")


def space(target):
    """Tick a box, or open a disclosure."""
    tab_to(target)
    target.page.keyboard.press("Space")


def write(target, text):
    """Type into a field, or choose the option of a drop-down that begins so."""
    tab_to(target)
    target.page.keyboard.type(text)

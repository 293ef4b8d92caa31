// Runs in the report's pages, as assets/report.js; it can import nothing.
declare const Plotly: { newPlot(element: Element, figure: object): Promise<unknown> };

/** One at a time, so that the page answers while its figures appear. */
async function drawFigures(): Promise<void> {
  const touch = matchMedia("(pointer: coarse)").matches;
  const config = {
    responsive: true,
    displaylogo: false,
    showSendToCloud: false,
    modeBarButtonsToRemove: ["lasso2d", "select2d", "autoScale2d"],
    ...(touch && { displayModeBar: false }),
  };
  for (const element of Array.from(document.querySelectorAll(".plot"))) {
    const { data, layout } = JSON.parse(element.nextElementSibling?.textContent ?? "{}");
    const draw = (): Promise<unknown> =>
      // On a touch screen, a drag should scroll the page.
      Plotly.newPlot(element, { data, layout: touch ? { ...layout, dragmode: false } : layout, config });
    const fold = element.closest("details");
    if (fold && !fold.open) fold.addEventListener("toggle", draw, { once: true });
    else await draw().catch(console.error);
    await new Promise((resolve) => setTimeout(resolve));
  }
}

function enableCodeSwitch(): void {
  const button = document.getElementById("code-switch");
  if (!button) return;
  button.hidden = false;
  button.addEventListener("click", () => {
    button.textContent = document.body.classList.toggle("no-code") ? "Show code" : "Hide code";
  });
}

function followReader(): void {
  const links = Array.from(document.querySelectorAll<HTMLAnchorElement>(".outline a"));
  const top = (link: HTMLAnchorElement): number =>
    document.getElementById(decodeURIComponent(link.hash.slice(1)))?.getBoundingClientRect().top ?? Infinity;
  const mark = (): void => {
    const current = links.findLast((link) => top(link) < innerHeight / 3);
    for (const link of links) link.classList.toggle("current", link === current);
  };
  addEventListener("scroll", mark, { passive: true });
}

enableCodeSwitch();
followReader();
void drawFigures();

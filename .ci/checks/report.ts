// Every page of the report renders in Chromium without a network, on a desktop and on a phone.
import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium, type Page } from "playwright-core";
import { PLOTLY_MIME } from "../../lib/display/channel";
import { readNotebook } from "../../lib/notebook/document";

const OUT = resolve(process.argv[2] ?? "out");
const PHONE = { width: 375, height: 700 };

async function open(page: Page, file: string): Promise<string[]> {
  const problems: string[] = [];
  page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("requestfailed", (request) => problems.push(`Cannot load ${request.url()}`));
  page.on("request", (request) => /^(file|data|blob):/.test(request.url()) || problems.push(request.url()));
  await page.goto(pathToFileURL(resolve(OUT, file)).href);
  return problems;
}

async function localLinks(page: Page): Promise<string[]> {
  const links = await page.$$eval("a[href]", (all) => all.map((link) => (link as HTMLAnchorElement).href));
  return links.filter((link) => String(link).startsWith("file:")).map((link) => fileURLToPath(link));
}

async function checkFigures(page: Page, name: string): Promise<number> {
  const outputs = readNotebook(resolve(OUT, `${name}.ipynb`)).cells.flatMap((cell) => cell.outputs ?? []);
  const figures = outputs.filter(({ data = {} }) => PLOTLY_MIME in data).length;
  await page.$$eval("details", (folds) => folds.forEach((fold) => (fold.open = true)));
  assert.equal(await page.locator(".plot").count(), figures, `${name} lacks a figure.`);
  for (const plot of await page.locator(".plot").all()) {
    await plot.locator(".cartesianlayer :is(.trace path, image)").first().waitFor({ state: "attached" });
  }
  return figures;
}

async function checkFormulas(page: Page, name: string): Promise<number> {
  assert.deepEqual(await page.locator(".katex-error").allTextContents(), [], `${name} has broken formulas.`);
  const unknown = page.locator('.katex-html [style*="color:#cc0000"]');
  assert.deepEqual(await unknown.allTextContents(), [], `${name} uses commands that KaTeX lacks.`);
  const prose = await page.$eval("main", (main) => {
    const copy = main.cloneNode(true) as Element;
    copy.querySelectorAll(".katex, pre, code, script, .plot").forEach((element) => element.remove());
    return copy.textContent;
  });
  assert.equal(/.*(\$\$|\\[a-z]{2,}|\$\w[_^]).*/.exec(prose)?.[0], undefined, `${name} shows raw TeX.`);
  const formulas = await page.locator(".katex").count();
  const fonts = await page.evaluate(async () =>
    [...(await document.fonts.ready)].map(({ status }) => status),
  );
  assert.ok(formulas === 0 || fonts.includes("loaded"), `${name} lacks KaTeX's fonts.`);
  return formulas;
}

async function main(): Promise<void> {
  const files = readdirSync(OUT).filter((file) => file.endsWith(".html"));
  const browser = await chromium.launch({ executablePath: "/usr/bin/chromium" });
  const context = await browser.newContext({ offline: true });
  const total = { figures: 0, formulas: 0 };
  try {
    for (const file of files) {
      const page = await context.newPage();
      const problems = await open(page, file);
      const name = file.replace(/\.html$/, "");
      if (existsSync(resolve(OUT, `${name}.ipynb`))) {
        total.figures += await checkFigures(page, name);
        total.formulas += await checkFormulas(page, name);
      }
      const links = await localLinks(page);
      assert.deepEqual(
        links.filter((link) => !existsSync(link)),
        [],
        `${file} has broken links.`,
      );
      if (file === "index.html") {
        const unlisted = files.filter((other) => !links.includes(resolve(OUT, other)));
        assert.deepEqual(unlisted, [], "The contents leave out pages.");
      }
      await page.setViewportSize(PHONE);
      await page
        .waitForFunction((width) => document.documentElement.scrollWidth <= width, PHONE.width)
        .catch(() => problems.push("It is wider than a phone."));
      assert.deepEqual(problems, [], `${file}: ${problems.join("\n")}`);
      await page.close();
    }
  } finally {
    await browser.close();
  }
  assert.ok(total.figures > 0 && total.formulas > 0, "The report is empty.");
  console.log(
    `${files.length} pages render offline, with ${total.figures} figures and ${total.formulas} formulas.`,
  );
}

void main();

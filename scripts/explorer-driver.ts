/** Opens the explorer in Chromium, for its check, its benchmark and its screenshot. */
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium, type BrowserContextOptions, type Page } from "playwright-core";
import { explorerPage } from "../dist/explorer/page";

export interface Driver {
  /** Holds the page and nothing else. It is removed afterwards. */
  readonly folder: string;
  /** Script errors, and requests for anything but the page itself. */
  readonly mishaps: readonly string[];
  /** Opens a new tab at this fragment of the address, and waits for its pictures. */
  open(fragment: string, options?: BrowserContextOptions): Promise<Page>;
}

/** Waits until the pictures match the controls; with `simulation`, the histogram too. */
export async function settled(page: Page, simulation: boolean = false): Promise<void> {
  const idle = `#views[aria-busy=false]${simulation ? " #spread[aria-busy=false]" : ""}`;
  await page.waitForSelector(idle, { timeout: 60_000 });
}

export async function withExplorer<Result>(
  work: (driver: Driver) => Promise<Result>,
  html: string = explorerPage(),
): Promise<Result> {
  const browser = await chromium.launch({
    executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium",
    args: ["--disable-lcd-text"],
  });
  const folder = mkdtempSync(join(tmpdir(), "bondlab-explorer-"));
  const address = pathToFileURL(join(folder, "explorer.html"));
  const mishaps: string[] = [];
  const open: Driver["open"] = async (fragment, options) => {
    const page = await browser.newPage({ viewport: { width: 1440, height: 900 }, ...options });
    page.on("pageerror", (error) => mishaps.push(String(error)));
    page.on("console", (message) => message.type() === "error" && mishaps.push(message.text()));
    page.context().on("request", (request) => {
      const url = request.url();
      if (!url.startsWith(address.href) && !/^(blob|data):/.test(url)) mishaps.push(`Requested ${url}`);
    });
    await page.goto(address.href + fragment);
    await settled(page);
    return page;
  };
  try {
    writeFileSync(address, html);
    return await work({ folder, mishaps, open });
  } finally {
    await browser.close();
    rmSync(folder, { recursive: true });
  }
}

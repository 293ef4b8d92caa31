/** Makes docs/explorer.png. Build first, then: npx tsx scripts/explorer-screenshot.ts */
import { join } from "node:path";
import { packageRoot } from "../dist/files/version";
import { writeFile } from "../dist/files/write";
import { settled, withExplorer } from "./explorer-driver";

const RISK_AVERSE_AGAINST_NEUTRAL: string =
  "#preset=italy-1994&bed=random&scenarios=1024&aversion=3&pin=on&pin.bed=random&pin.scenarios=1024";

void withExplorer(async ({ open }) => {
  const page = await open(RISK_AVERSE_AGAINST_NEUTRAL, { viewport: { width: 1400, height: 860 } });
  await settled(page, true);
  const picture = await page.screenshot({ animations: "disabled" });
  if (picture.length > 200_000)
    throw new Error(`The picture has ${picture.length} bytes; keep it under 200 KB.`);
  writeFile(join(packageRoot, "docs", "explorer.png"), picture);
});

// Makes the pictures in docs/images from the built command, on built-in and synthetic data. Build first.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { fullComparison, launchChromium, WORKBENCH_URL } from "./chromium.mjs";
import { palettePng } from "./palette-png.mjs";

/** Runs in the page, whose canvas decodes the picture. */
async function decode(png) {
  const image = await createImageBitmap(new Blob([png]));
  const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
  context.drawImage(image, 0, 0);
  return new Uint8Array(context.getImageData(0, 0, image.width, image.height).data);
}

async function save(page, path, options) {
  const rgba = await page.evaluate(decode, new Uint8Array(await page.screenshot(options)));
  writeFileSync(path, palettePng(Buffer.from(rgba), page.viewportSize().width));
}

const browser = await launchChromium();
if (!browser) throw new Error("The screenshots need chromium on PATH.");
const folder = mkdtempSync(join(tmpdir(), "hysteron-"));
try {
  const reportPath = join(folder, "report.html");
  execFileSync(process.execPath, ["dist/cli/main.js", "compare", "two-cell", "--report", reportPath]);
  const report = await browser.newPage({ viewport: { width: 976, height: 800 } });
  await report.goto(pathToFileURL(reportPath).href);
  const { y, height } = await report.locator("figure:has(svg)").first().boundingBox();
  await save(report, "docs/images/report.png", {
    fullPage: true,
    clip: { x: 0, y: 0, width: 976, height: y + height + 20 },
  });

  const workbench = await browser.newPage({ viewport: { width: 1440, height: 1130 } });
  await workbench.goto(WORKBENCH_URL);
  await workbench.setInputFiles("#files", "examples/synthetic-drive.csv");
  await fullComparison(workbench, "synthetic-drive.csv");
  await workbench.click("#timeline");
  await workbench.click("#next-handover");
  await workbench.click("#zoom-in");
  await workbench.waitForSelector('#why[aria-busy="false"] .acts');
  await workbench.mouse.move(0, 0);
  await save(workbench, "docs/images/workbench.png");
} finally {
  await browser.close();
  rmSync(folder, { recursive: true });
}

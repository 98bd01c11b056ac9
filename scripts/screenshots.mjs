// Makes the pictures in docs/images from the built command, on built-in and synthetic data. Build first.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { fullComparison, launchChromium, WORKBENCH_URL } from "./chromium.mjs";

// Text without coloured fringes looks right at any scale, and makes smaller files.
const browser = await launchChromium(["--disable-lcd-text"]);
if (!browser) throw new Error("The screenshots need chromium on PATH.");
const folder = mkdtempSync(join(tmpdir(), "hysteron-"));
try {
  const reportPath = join(folder, "report.html");
  execFileSync(process.execPath, ["dist/cli/main.js", "compare", "two-cell", "--report", reportPath]);
  const report = await browser.newPage({ viewport: { width: 976, height: 800 } });
  await report.goto(pathToFileURL(reportPath).href);
  const { y, height } = await report.locator("figure:has(svg)").first().boundingBox();
  await report.screenshot({
    path: "docs/images/report.png",
    fullPage: true,
    clip: { x: 0, y: 0, width: 976, height: y + height + 20 },
  });

  const workbench = await browser.newPage({ viewport: { width: 1440, height: 1120 } });
  await workbench.goto(WORKBENCH_URL);
  await workbench.setInputFiles("#files", "examples/synthetic-drive.csv");
  await fullComparison(workbench, "synthetic-drive.csv");
  await workbench.click("#timeline");
  await workbench.click("#next-handover");
  await workbench.click("#zoom-in");
  await workbench.waitForSelector('#why[aria-busy="false"] .acts');
  await workbench.mouse.move(0, 0);
  await workbench.screenshot({ path: "docs/images/workbench.png" });
} finally {
  await browser.close();
  rmSync(folder, { recursive: true });
}

import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { MAIN } from "./command.js";

/** Starts `hysteron ui`. `stop` gives its exit status. */
export async function startUi(args = ["--no-open"], options = {}) {
  const child = spawn(process.execPath, [MAIN, "ui", "--json", ...args], options);
  const [line] = await once(child.stdout, "data");
  async function stop() {
    child.kill("SIGTERM");
    return (await once(child, "exit"))[0];
  }
  return { url: JSON.parse(line).url, child, stop };
}

/** Waits for the full comparison of this input. */
export function settled(page, subject) {
  return page.waitForFunction(
    (name) => document.body.dataset.state === "full" && document.querySelector("h1").textContent === name,
    subject,
    { timeout: 200_000 },
  );
}

/** Drops a file on the page, as from a file manager. */
export async function drop(page, name, text) {
  const dataTransfer = await page.evaluateHandle(
    (file) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([file.text], file.name));
      return transfer;
    },
    { name, text },
  );
  await page.dispatchEvent("main", "drop", { dataTransfer });
}

/** The text of the file that a button gives. */
export async function downloaded(page, name) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.getByRole("button", { name }).click()]);
  return readFileSync(await download.path(), "utf8");
}

export function tableRows(page) {
  return page.$$eval("#costs tbody tr", (rows) => rows.map(({ cells }) => [...cells].map((cell) => cell.textContent)));
}

import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { hysteronJson, refusal, scratchFolder } from "../support/command.js";
import { startUi } from "../support/workbench.js";

const folder = scratchFolder();

describe("hysteron ui", () => {
  it("serves on loopback the page that --out writes, and nothing else", async () => {
    const { path } = hysteronJson(["ui", "--out", join(folder, "site")]);
    const { url, stop } = await startUi();
    try {
      expect(new URL(url).hostname).toBe("127.0.0.1");
      expect(await (await fetch(url)).text()).toBe(readFileSync(path, "utf8"));
      expect((await fetch(`${url}package.json`)).status).toBe(404);
      expect((await fetch(url, { method: "POST" })).status).toBe(405);
      expect(refusal(["ui", "--no-open", "--port", new URL(url).port])).toMatch(/--port: port \d+ is in use/);
    } finally {
      expect(await stop()).toBe(0);
    }
  });

  it("goes on serving where no browser can be started", async () => {
    const { url, child, stop } = await startUi([], { env: { PATH: folder } });
    try {
      for (let said = ""; !said.includes("No browser could be started"); )
        said += (await once(child.stderr, "data"))[0];
      expect((await fetch(url)).status).toBe(200);
    } finally {
      await stop();
    }
  });

  it("refuses a port that is none, and a folder that is a file", () => {
    writeFileSync(join(folder, "file"), "");
    expect(refusal(["ui", "--port", "70000"])).toContain("--port");
    expect(refusal(["ui", "--out", join(folder, "file")])).toContain("no folder");
  });
});

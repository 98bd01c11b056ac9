import { chromium } from "playwright-core";
import { afterAll, beforeAll } from "vitest";
import { describeWithProgram } from "./needs.js";

const OFFLINE_FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-sync"];

/** A suite with one Chromium. `openPage` gives a page with the errors and requests that it makes. */
export function describeInChromium(title, suite) {
  describeWithProgram(["chromium", "chromium-browser", "google-chrome"], title, (executablePath) => {
    const running = { browser: undefined };
    beforeAll(async () => {
      running.browser = await chromium.launch({ executablePath, args: OFFLINE_FLAGS });
    });
    afterAll(() => running.browser?.close());
    suite(async function openPage(url, options = {}) {
      const page = await running.browser.newPage(options);
      const errors = [];
      const requests = [];
      page.on("pageerror", (error) => errors.push(error.message));
      page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
      page.on("request", (request) => requests.push(request.url()));
      await page.goto(url);
      return { page, errors, requests };
    });
  });
}

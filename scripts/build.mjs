// Builds dist/. `--quick` leaves out the type declarations, which only the package needs.
import { execFileSync } from "node:child_process";
import { chmodSync, existsSync, readdirSync, rmSync } from "node:fs";
import { build } from "esbuild";

const sources = readdirSync("src", { recursive: true })
  .filter((path) => path.endsWith(".ts") && !path.endsWith(".d.ts") && !path.startsWith("workbench"))
  .map((path) => `src/${path}`);

rmSync("dist", { recursive: true, force: true });
await build({ entryPoints: sources, outdir: "dist", outbase: "src", format: "esm", target: "node20" });
chmodSync("dist/cli/main.js", 0o755);
if (existsSync("scripts/build-workbench.mjs")) await import("./build-workbench.mjs");
if (!process.argv.includes("--quick")) {
  execFileSync(process.execPath, ["node_modules/typescript/bin/tsc"], { stdio: "inherit" });
}

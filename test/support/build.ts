import { execFileSync } from "node:child_process";

/** Command, worker and browser tests run what is in dist/. */
export default function build() {
  execFileSync(process.execPath, ["scripts/build.mjs", "--quick"], { stdio: "inherit" });
}

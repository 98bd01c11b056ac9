// Builds the workbench as one page, so that it also runs from a file.
import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

export const { outputFiles, metafile } = await build({
  metafile: true,
  entryPoints: ["src/workbench/main.ts", "src/workbench/page.css"],
  outdir: "dist/workbench",
  write: false,
  bundle: true,
  minify: true,
  format: "iife",
  target: "es2022",
  // Tasks name their module for Node's threads, which a browser does not use.
  define: { "import.meta.url": '""' },
});
const output = (ending) => outputFiles.find(({ path }) => path.endsWith(ending)).text;
// esbuild escapes "</script"; an opening comment would change how the rest of the element is parsed too.
const script = output(".js").replaceAll("<!--", "\\x3c!--");

// No script may connect anywhere. Images may load, for the map tiles that a user can turn on.
const policy = [
  "default-src 'none'",
  `script-src 'sha256-${createHash("sha256").update(script).digest("base64")}' 'wasm-unsafe-eval'`,
  "worker-src blob:",
  "style-src 'unsafe-inline'",
  "img-src data: http: https:",
  "base-uri 'none'",
  "form-action 'none'",
].join("; ");
const page = readFileSync("src/workbench/page.html", "utf8")
  .replace(
    "</head>",
    () => `<meta http-equiv="Content-Security-Policy" content="${policy}"><style>${output(".css")}</style></head>`,
  )
  .replace(/<\/body>\s*<\/html>\s*$/, (end) => `<script>${script}</script>${end}`);
mkdirSync("dist/workbench", { recursive: true });
writeFileSync("dist/workbench/index.html", page);

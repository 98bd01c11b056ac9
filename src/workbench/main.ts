import "./no-eval.js";
import { serveJobs } from "./jobs/serve.js";
import { startWorkbench } from "./page/workbench.js";

// One script is the page's and its workers', since a page opened from a file may load no worker from beside it.
if (typeof document === "undefined") serveJobs();
else
  startWorkbench(
    URL.createObjectURL(new Blob([document.currentScript?.textContent ?? ""], { type: "text/javascript" })),
  );

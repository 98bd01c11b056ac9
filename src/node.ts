export { loadPolicy, loadScenario } from "./runtime/inputs.js";
export { type LoadLogsOptions, loadLogs } from "./runtime/log-files.js";
export { withThreads } from "./runtime/threads.js";

import { createRequire } from "node:module";

/** A module of the build, loaded by Node itself: the test runner's wrappers slow the numerical loops severalfold. */
export const built = (path) => createRequire(import.meta.url)(`../../dist/${path}`);

import { a3Family } from "./a3.js";
import { a5Family } from "./a5.js";
import { fixedFamily, scheduleFamily } from "./margin.js";
import type { PolicyFamily } from "./policy.js";
import { trellisFamily } from "./trellis/family.js";

export const FAMILIES: readonly PolicyFamily[] = [fixedFamily, scheduleFamily, a3Family, a5Family, trellisFamily];

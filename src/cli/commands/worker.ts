import type { Command } from "commander";
import { workerOptionsSchema } from "../../runtime/sweep/queue-options.js";
import { runWorker } from "../../runtime/sweep/worker.js";
import { workersSchema } from "../../runtime/threads.js";
import { addSchemaOptions, pickOptions, schemaOption } from "../options.js";
import { redisAccess, redisOption } from "../redis-options.js";
import { stopSignal } from "../signals.js";

interface Flags {
  redis: string;
  workers?: number;
}

export function define(command: Command): void {
  command
    .addOption(redisOption("The server that holds the queue").makeOptionMandatory())
    .addOption(schemaOption("--workers", workersSchema));
  addSchemaOptions(command, workerOptionsSchema).action(run);
}

function run(flags: Flags): Promise<void> {
  const { leaseS } = pickOptions(workerOptionsSchema, flags);
  return runWorker({ ...redisAccess(flags.redis, flags), leaseS, workers: flags.workers }, stopSignal());
}

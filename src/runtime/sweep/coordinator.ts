import { setTimeout as sleep } from "node:timers/promises";
import { serialize } from "node:v8";
import type { Job, Queue } from "bullmq";
import { InputError } from "../../input/error.js";
import { pointText, type SweepPlan } from "../../studies/sweep/plan.js";
import { packageVersion } from "../version.js";
import { digest, fingerprintOf } from "./fingerprint.js";
import { resultOf } from "./job-pool.js";
import type { TakeResult } from "./local.js";
import type { RedisAccess } from "./queue-options.js";
import { planKey, type QueuedAnswer, type QueuedJob, queueName, RedisLink, within } from "./redis.js";

/** So many jobs are queued at a time, which bounds what an abandoned sweep leaves behind. */
const WINDOW = 1000;
const KEEP_S = 7 * 86_400;
const POLL_MS = 100;
const OFFER_EVERY_MS = 1000;
const NOTE_IDLE_MS = 3000;
const MAX_PLAN_BYTES = 500 * 2 ** 20;

/**
 * Runs jobs on BullMQ. Redis is trusted with nothing: the plan and the unfinished jobs are offered again and again,
 * under ids that make a second offer void, and a result is removed only once `take` has it.
 */
export async function runOnQueue(
  plan: SweepPlan,
  jobs: readonly number[],
  take: TakeResult,
  access: RedisAccess,
): Promise<void> {
  const link = await RedisLink.open(access);
  const queue: SweepQueue = new link.bullmq.Queue(queueName(), { connection: link.client });
  queue.on("error", () => undefined);
  try {
    await new Coordinator(plan, link, queue, jobs).run(take, access.note);
  } finally {
    await within(1, queue.close()).catch(() => undefined);
    link.client.disconnect();
  }
}

type SweepQueue = Queue<QueuedJob, QueuedAnswer>;

class Coordinator {
  private readonly id: string;
  private readonly bytes: Buffer;
  private readonly unfinished: Set<number>;

  constructor(
    private readonly plan: SweepPlan,
    private readonly link: RedisLink,
    private readonly queue: SweepQueue,
    jobs: readonly number[],
  ) {
    this.id = digest(fingerprintOf(plan));
    this.bytes = serialize(plan);
    this.unfinished = new Set(jobs);
    if (this.bytes.length > MAX_PLAN_BYTES) {
      throw new InputError(
        "the sweep's inputs take over 500 MiB, more than Redis holds in one value. Split the sweep.",
      );
    }
  }

  async run(take: TakeResult, note: RedisAccess["note"]): Promise<void> {
    const { link, queue, unfinished } = this;
    let offeredMs = Number.NEGATIVE_INFINITY;
    let busyMs = performance.now();
    while (unfinished.size > 0) {
      if (performance.now() - offeredMs > OFFER_EVERY_MS) {
        await link.persist(() => this.offer());
        offeredMs = performance.now();
      }
      const ended = await link.persist(() => this.readEnded());
      try {
        for (const job of ended) this.accept(job, take);
      } catch (error) {
        await this.withdraw();
        throw error;
      }
      await link.persist(() => Promise.all(ended.map(({ id }) => queue.remove(id as string))));
      if (ended.length > 0 || (await link.persist(() => queue.getActiveCount())) > 0) busyMs = performance.now();
      else if (performance.now() - busyMs > NOTE_IDLE_MS) {
        note(`Waiting for a worker. Start \`hysteron worker --redis URL\`, of release ${packageVersion()}.`);
        busyMs = Number.POSITIVE_INFINITY;
      }
      await sleep(POLL_MS);
    }
    await this.withdraw();
  }

  private async offer(): Promise<void> {
    const { client } = this.link;
    const key = planKey(this.id);
    if ((await client.expire(key, KEEP_S)) === 0) await client.set(key, this.bytes, "EX", KEEP_S);
    const opts = { attempts: 2, removeOnComplete: { age: KEEP_S }, removeOnFail: { age: KEEP_S } };
    await this.queue.addBulk(
      this.window().map((job) => ({
        name: "sweep",
        data: { plan: this.id, job },
        opts: { ...opts, jobId: this.jobId(job) },
      })),
    );
  }

  private async readEnded(): Promise<Job<QueuedJob, QueuedAnswer>[]> {
    const ids = (await this.queue.getRanges(["completed", "failed"], 0, -1)).filter((id) => id.startsWith(this.id));
    return (await Promise.all(ids.map((id) => this.queue.getJob(id)))).filter((job) => job !== undefined);
  }

  private accept(
    { data: { job }, returnvalue, failedReason, finishedOn }: Job<QueuedJob, QueuedAnswer>,
    take: TakeResult,
  ): void {
    if (!this.unfinished.has(job) || !finishedOn) return;
    if (!returnvalue) {
      const point = pointText(this.plan, this.plan.points[this.plan.jobs[job].point]);
      throw new Error(`the workers failed at ${point}: ${failedReason}. Finished work is kept.`);
    }
    if ("planMissing" in returnvalue) return;
    take(job, resultOf(returnvalue));
    this.unfinished.delete(job);
  }

  /** Tidying only: what it misses expires. */
  private async withdraw(): Promise<void> {
    const removals = this.window().map((job) => this.queue.remove(this.jobId(job)));
    await within(2, Promise.all([...removals, this.link.client.del(planKey(this.id))])).catch(() => undefined);
  }

  private window(): number[] {
    return [...this.unfinished].slice(0, WINDOW);
  }

  private jobId(job: number): string {
    return `${this.id}-${job}`;
  }
}

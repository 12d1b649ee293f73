// Sweeps on BullMQ. The sweep's folder is the only record: Redis holds just the next jobs, and may lose them at any time.

import { setTimeout } from 'node:timers/promises';
import { Queue, UnrecoverableError, Worker } from 'bullmq';
import { Redis } from 'ioredis';
import { InputError, messageOf } from '../../core/errors.ts';
import { TrialPool } from '../../runner/node/trial-pool.ts';
import { RELEASE } from '../../runner/release.ts';
import { warn } from '../support/report.ts';
import { type Executor, type Finished, type Listener, runJob } from './executor.ts';
import type { Job } from './plan.ts';

/** Another release might give other results, so each has a queue of its own. */
const QUEUE = `floorwright-${RELEASE}`;
/** The most jobs that are in the queue at a time. */
const WINDOW = 500;
const POLL_MS = 200;
const POLLS_PER_OFFER = 10;
const KEEP_SECONDS = 24 * 3600;
/** A worker renews its lock on a job twice in this time. Engines run on other threads, so they cannot delay the renewal. */
const LOCK_MS = 6000;
/** A job whose worker has died this often is assumed to be the cause, and is given up. */
const MAX_LOST_WORKERS = 4;
const RECONNECT_MS = 500;

const designKey = (key: string): string => `${QUEUE}:design:${key}`;

/** A first connection must succeed. After that, Redis may be away for any time. */
async function connect(address: string): Promise<Redis> {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (!url || !/^rediss?:$/.test(url.protocol))
    throw new InputError('--queue: expected an address such as redis://HOST:6379');
  const redis = new Redis(address, {
    lazyConnect: true,
    maxRetriesPerRequest: null,
    retryStrategy: () => RECONNECT_MS,
  });
  const refused = new Promise<never>((_, reject) => redis.on('error', reject));
  try {
    await Promise.race([redis.connect(), refused]);
  } catch (error) {
    redis.disconnect();
    // The address may hold a password, so only the host is named.
    throw new InputError(`cannot use Redis at ${url.host}: ${messageOf(error) || 'the connection was refused'}`);
  }
  let isUp = true;
  redis.on('reconnecting', () => {
    if (isUp) warn(`lost Redis at ${url.host}; waiting for it`);
    isUp = false;
  });
  redis.on('ready', () => {
    isUp = true;
  });
  return redis;
}

class Dispatcher implements Executor {
  private readonly queue: Queue<Job, Finished>;
  private readonly pending = new Map<string, Job>();
  private isClosed = false;

  constructor(
    private readonly redis: Redis,
    private readonly designs: ReadonlyMap<string, Uint8Array>,
  ) {
    this.queue = new Queue(QUEUE, { connection: redis });
    // `connect` reports the outages.
    this.queue.on('error', () => {});
  }

  async run(jobs: readonly Job[], listener: Listener): Promise<void> {
    for (const job of jobs) this.pending.set(job.id, job);
    if (jobs.length > 0 && (await this.queue.getWorkersCount().catch(() => 1)) === 0)
      warn(`no worker is there yet; start \`floorwright worker\` of release ${RELEASE} with the same --queue`);
    for (let poll = 0; this.pending.size > 0 && !this.isClosed; poll++) {
      try {
        if (poll % POLLS_PER_OFFER === 0) await this.offer();
        await this.collect(listener);
      } catch (error) {
        // A server that has just started refuses commands while it loads its data.
        if (!/^(LOADING|NOSCRIPT|READONLY|Connection is closed)/.test(messageOf(error))) throw error;
      }
      await setTimeout(POLL_MS);
    }
  }

  async close(): Promise<void> {
    this.isClosed = true;
    this.redis.disconnect();
  }

  /** Adding a job that is already queued does nothing, so this both tops up the queue and restores what Redis lost. */
  private async offer(): Promise<void> {
    const next: Job[] = [];
    for (const job of this.pending.values()) if (next.push(job) === WINDOW) break;
    for (const key of new Set(next.map(({ design }) => design))) {
      if ((await this.redis.expire(designKey(key), KEEP_SECONDS)) === 0)
        await this.redis.set(designKey(key), Buffer.from(this.designs.get(key) ?? []), 'EX', KEEP_SECONDS);
    }
    const kept = { age: KEEP_SECONDS };
    const options = { attempts: 3, backoff: POLLS_PER_OFFER * POLL_MS, removeOnComplete: kept, removeOnFail: kept };
    await this.queue.addBulk(next.map((job) => ({ name: 'run', data: job, opts: { ...options, jobId: job.id } })));
  }

  /** A job is removed from Redis only after its result is on disk. If it finishes twice, the second result is ignored. */
  private async collect(listener: Listener): Promise<void> {
    for (const state of ['completed', 'failed'] as const) {
      // The whole list is read, because stopped sweeps leave their results among ours.
      for (const id of await this.queue.getRanges([state], 0, -1)) {
        const job = this.pending.get(id);
        const queued = job && (await this.queue.getJob(id));
        // Another sweep with the same job may have collected it since, and queued it again.
        if (!job || !queued?.finishedOn) continue;
        if (queued.returnvalue) listener.done(job, queued.returnvalue);
        else listener.failed(job, queued.failedReason);
        this.pending.delete(id);
        await this.queue.remove(id);
      }
    }
  }
}

export async function queueExecutor(address: string, designs: ReadonlyMap<string, Uint8Array>): Promise<Executor> {
  return new Dispatcher(await connect(address), designs);
}

/** Takes jobs until `ended` settles. Those under way then go to another worker. */
export async function work(
  address: string,
  threads: number,
  ended: Promise<void>,
  log: (line: string) => void,
): Promise<void> {
  const redis = await connect(address);
  const pool = new TrialPool(threads);
  // Jobs come design by design, and a key is the digest of its bytes, so the last design serves until the key changes.
  let last: { key: string; bytes: Uint8Array } | undefined;
  const designOf = async (key: string): Promise<Uint8Array> => {
    if (last?.key === key) return last.bytes;
    const bytes = await redis.getBuffer(designKey(key));
    if (!bytes) throw new Error('Redis does not have the design');
    last = { key, bytes: new Uint8Array(bytes) };
    return last.bytes;
  };
  const run = async ({ data }: { data: Job }): Promise<Finished> => {
    log(`started ${data.id}: ${data.recipe.engine}, seed ${data.seed}`);
    try {
      const finished = await runJob(pool, data, await designOf(data.design));
      log(`finished ${data.id}`);
      return finished;
    } catch (error) {
      log(`failed ${data.id}: ${messageOf(error)}`);
      throw error instanceof InputError ? new UnrecoverableError(error.message) : error;
    }
  };
  const limits = { lockDuration: LOCK_MS, stalledInterval: LOCK_MS / 2, maxStalledCount: MAX_LOST_WORKERS };
  const worker = new Worker<Job, Finished>(QUEUE, run, {
    connection: redis,
    concurrency: threads,
    drainDelay: 1,
    ...limits,
  });
  // These errors are outages, and jobs that Redis forgot in an outage. The sweep queues such jobs again.
  worker.on('error', () => {});
  log(`waiting for jobs of release ${RELEASE}, ${threads} at a time`);
  await ended;
  await Promise.race([worker.close(true), setTimeout(RECONNECT_MS)]);
  await pool.close();
  redis.disconnect();
}

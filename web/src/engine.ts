/** The page's side of the worker: a queue of jobs, any of which can be stopped. */

import {
  type Answer,
  type Fault,
  type FromWorker,
  type Job,
  type Question,
  request,
  type ToWorker,
} from "./protocol";

/** The answers to the examples, worked out by the build, so that there is something to see at once. */
declare const PREPARED: Record<string, unknown>;
declare const WORKER: string;

const GRACE = 3000; // milliseconds in which a job that was stopped may end by itself

export type Loading = { loaded: number; total: number } | null;

export class Refusal extends Error {
  constructor(readonly fault: Fault) {
    super(fault.message);
  }
}

type Task = {
  request: string;
  signal: AbortSignal;
  partial(answer: unknown): void;
  resolve(answer: unknown): void;
  reject(error: unknown): void;
};

const token = () => URL.createObjectURL(new Blob());

export class Engine {
  #worker: Worker | null = null;
  #ready = false;
  #queue: Task[] = [];
  #running: (Task & { token: string }) | null = null;
  #deadline = 0;
  readonly #probe = token();

  constructor(private readonly onLoading: (loading: Loading) => void) {
    this.#start();
  }

  /** Rejects with a `Refusal` for bad input, and with the signal's reason once that is aborted. */
  async ask<J extends Job>(
    job: J,
    question: Question<J>,
    signal: AbortSignal,
    partial: (answer: Answer<J>) => void = () => {},
  ): Promise<Answer<J>> {
    signal.throwIfAborted();
    const text = request(job, question);
    if (Object.hasOwn(PREPARED, text)) return PREPARED[text] as Answer<J>;
    return new Promise((resolve, reject) => {
      this.#queue.push({ request: text, signal, partial, resolve, reject });
      signal.addEventListener("abort", () => {
        reject(signal.reason);
        this.#watch();
      });
      this.#next();
    });
  }

  #start(): void {
    this.#ready = false;
    this.onLoading({ loaded: 0, total: 0 });
    try {
      this.#worker = new Worker(WORKER, { type: "module" });
      this.#worker.onmessage = (event) => this.#hear(event.data);
      this.#worker.onerror = (event) => this.#break(event.message || "its script could not be fetched");
    } catch {
      this.#break("a browser runs it only from a web server, and not from a file");
    }
  }

  #next(): void {
    this.#queue = this.#queue.filter((task) => !task.signal.aborted);
    if (!this.#worker && this.#queue.length) this.#start();
    const task = this.#ready && !this.#running && this.#queue.shift();
    if (task) {
      this.#running = { ...task, token: token() };
      const message: ToWorker = { request: task.request, token: this.#running.token, probe: this.#probe };
      this.#worker?.postMessage(message);
    }
  }

  /** Ask a job that nobody wants to end, and start a new worker if it does not. */
  #watch(): void {
    clearTimeout(this.#deadline);
    if (!this.#running?.signal.aborted) return;
    URL.revokeObjectURL(this.#running.token);
    if (this.#ready) {
      this.#deadline = window.setTimeout(() => {
        this.#finish();
        this.#worker?.terminate();
        this.#start();
      }, GRACE);
    }
  }

  #finish(): Task | null {
    const task = this.#running;
    if (task) URL.revokeObjectURL(task.token);
    this.#running = null;
    clearTimeout(this.#deadline);
    return task;
  }

  #hear(message: FromWorker): void {
    switch (message.kind) {
      case "loading":
      case "ready":
        this.#ready = message.kind === "ready";
        this.onLoading(message.kind === "ready" ? null : message);
        this.#watch();
        break;
      case "partial":
        if (!this.#running?.signal.aborted) this.#running?.partial(message.answer);
        break;
      case "answer":
        this.#finish()?.resolve(message.answer);
        break;
      case "fault":
        this.#finish()?.reject(new Refusal(message.fault));
        break;
      case "cancelled":
        this.#finish();
        break;
      case "broken":
        this.#break(message.message);
    }
    this.#next();
  }

  /** The next job starts another worker. */
  #break(cause: string): void {
    const error = new Error(`symlife could not ${this.#ready ? "go on" : "be loaded"}: ${cause}`);
    for (const task of [this.#finish(), ...this.#queue.splice(0)]) task?.reject(error);
    this.#worker?.terminate();
    this.#worker = null;
    this.onLoading(null);
  }
}

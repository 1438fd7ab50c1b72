// The server's API. openapi.yaml describes these shapes in full.

/**
 * @typedef {{name: string, text: string}} Choice
 * @typedef {Choice & {default: string, custom: boolean, choices: Choice[]}} Option
 * @typedef {{name: string, kind: string, description: string, dpi: number, state: string, message: string,
 *   reasons: string[], uri: string, settings: string, media: string, stock: Choice[], options: Option[]}} Printer
 * @typedef {{name: string, kind: string, fields: string[], serial: boolean}} Template
 * @typedef {{id: number, state: string, message: string, warnings: string[], labels: number, total: number,
 *   title: string, created: number}} Job
 * @typedef {{page: number, row?: number}} Place
 * @typedef {Place & {message: string, directive?: string}} Message
 * @typedef {Place & {module_dots: number, module_mm: number}} Sized
 * @typedef {Sized & {type: string, data: string, size: string}} Encoded
 * @typedef {Sized & {kind: string, snapped: boolean, reason?: string, at_risk: boolean}} Drawn
 * @typedef {Place & {box: number[], scale: number}} Part
 * @typedef {{symbols: Encoded[], drawn: Drawn[], faults: Message[], warnings: Message[], notes: Message[],
 *   parts: Part[], left_out: (Place & {box: number[]})[], labels: number, rows?: number, ready_made: boolean,
 *   ok: boolean}} Report
 * @typedef {Record<string, string>} Query
 * @typedef {{body: Blob | string, query: Query, title: string}} Order
 */

export class Refusal extends Error {
  /**
   * @param {number} status 0 if the server did not answer
   * @param {string} message
   */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/** @param {unknown} error */
export const reason = (error) => (error instanceof Error ? error.message : String(error));

/**
 * @param {string} route
 * @param {Query} query
 * @param {RequestInit} [request]
 */
async function call(route, query, request) {
  const response = await fetch(`/api/${route}?${new URLSearchParams(query)}`, request).catch(() => {
    throw new Refusal(0, "the server does not answer, or the file can no longer be read");
  });
  if (response.status === 401) location.reload();
  if (response.ok) return response;
  const answer = await response.json().catch(() => ({ error: `the server answers with status ${response.status}` }));
  throw new Refusal(response.status, answer.error);
}

/** @returns {Promise<Printer[]>} */
export const printers = async () => (await call("printers", {})).json();

/** @returns {Promise<Template[]>} */
export const templates = async () => (await call("templates", {})).json();

/**
 * @param {string} printer
 * @returns {Promise<Job[]>}
 */
export const jobs = async (printer) => (await call("jobs", { printer })).json();

/**
 * @param {number} id
 * @returns {Promise<Job>}
 */
export const job = async (id) => (await call("job", { id: String(id) })).json();

/** @param {number} id */
export const cancel = (id) => call("cancel", { id: String(id) }, { method: "POST" });

/**
 * @param {string} name
 * @param {Blob | string} body
 */
export const keepTemplate = (name, body) => call("template", { name }, { method: "POST", body });

/**
 * @param {Blob | string} body
 * @param {Query} query
 * @returns {Promise<Report>}
 */
export const check = async (body, query) => (await call("check", query, { method: "POST", body })).json();

/**
 * @param {Blob | string} body
 * @param {Query} query
 */
export const preview = async (body, query) => (await call("preview", query, { method: "POST", body })).blob();

/**
 * A request that got no answer is sent again under the same key, so the job prints once.
 * @param {Order} order
 * @returns {Promise<number>} the job's id
 */
export async function print({ body, query, title }) {
  const headers = { "Idempotency-Key": crypto.getRandomValues(new Uint32Array(4)).join("-") };
  for (let tries = 1; ; tries++) {
    try {
      return (await (await call("print", { ...query, title }, { method: "POST", body, headers })).json()).id;
    } catch (error) {
      if (tries === 4 || !(error instanceof Refusal) || ![0, 429].includes(error.status)) throw error;
      await new Promise((resolve) => setTimeout(resolve, 1000));
    }
  }
}

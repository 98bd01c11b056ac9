import swagger from "@fastify/swagger";
import websocket from "@fastify/websocket";
import Fastify, { type FastifyError, type FastifyInstance } from "fastify";
import { jsonSchemaTransform } from "fastify-type-provider-zod";
import { InputError } from "../input/error.js";
import { packageVersion } from "../runtime/version.js";
import type { Desk } from "./desk.js";
import { createGuard } from "./guards.js";
import { createMetrics } from "./metrics.js";
import { MAX_CONNECTIONS, type ServiceOptions } from "./options.js";
import { addRoutes, HEALTH_ROUTE } from "./routes.js";

const REQUEST_TIMEOUT_MS = 30_000;

/** The service's routes behind their guards. It does not listen yet. `onFault` hears of errors that are not a client's. */
export async function createApp(
  desk: Desk,
  { host, token, maxBodyBytes }: ServiceOptions,
  onFault: (error: unknown) => void,
): Promise<FastifyInstance> {
  const guard = createGuard(host, token);
  const metrics = createMetrics(desk);
  const app = Fastify({
    bodyLimit: maxBodyBytes,
    requestTimeout: REQUEST_TIMEOUT_MS,
    forceCloseConnections: true,
    http: {
      headersTimeout: REQUEST_TIMEOUT_MS,
      connectionsCheckingInterval: 1000,
      // TCP's own probes end the connection of a client that has vanished without a word.
      keepAlive: true,
      keepAliveInitialDelay: REQUEST_TIMEOUT_MS,
    },
  });
  app.server.maxConnections = MAX_CONNECTIONS;
  app.setValidatorCompiler(() => () => true);
  app.setSerializerCompiler(() => JSON.stringify);
  app.removeAllContentTypeParsers();
  app.addContentTypeParser(["application/json", "application/yaml"], { parseAs: "string" }, (_, text, done) =>
    done(null, text),
  );

  await app.register(websocket, { options: { maxPayload: maxBodyBytes } });
  await app.register(swagger, {
    openapi: {
      openapi: "3.1.0",
      info: { title: "Hysteron live engine", version: packageVersion() },
      components: { securitySchemes: { token: { type: "http", scheme: "bearer" } } },
      security: token === undefined ? [] : [{ token: [] }],
    },
    transform: jsonSchemaTransform,
  });

  app.addHook("onRequest", (request, reply, done) => {
    const refusal = guard(request.headers, request.routeOptions.url === HEALTH_ROUTE && !request.ws);
    if (!refusal) return done();
    if (refusal.statusCode === 401) reply.header("www-authenticate", "Bearer");
    reply.code(refusal.statusCode).send({ error: refusal.error });
  });
  app.addHook("onResponse", (request, reply, done) => {
    const labels = { route: request.routeOptions.url ?? "unknown", code: reply.statusCode };
    metrics.requestSeconds.observe(labels, reply.elapsedTime / 1000);
    done();
  });
  app.setNotFoundHandler((_, reply) => reply.code(404).send({ error: "there is no such route. See /openapi.json." }));
  app.setErrorHandler((error: FastifyError, _, reply) => {
    const statusCode = error instanceof InputError ? 400 : (error.statusCode ?? 500);
    const messages: Record<number, string> = {
      413: `the body is larger than the limit of ${maxBodyBytes} bytes. Split it, or raise --max-body-bytes.`,
      415: "the body must be JSON. Send the header `Content-Type: application/json`.",
      500: "the service failed. Its standard error has the cause.",
    };
    if (statusCode === 500) onFault(error);
    const message = messages[statusCode] ?? error.message;
    reply.code(statusCode).send(statusCode === 400 ? { status: "invalid", error: message } : { error: message });
  });
  addRoutes(app, desk, metrics, onFault);
  return app;
}

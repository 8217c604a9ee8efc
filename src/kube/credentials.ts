import { existsSync } from 'node:fs';
import * as http from 'node:http';
import * as https from 'node:https';
import { createSecureContext } from 'node:tls';
import { KubeConfig } from '@kubernetes/client-node/dist/config.js';
import { KubeconfigError } from './errors.ts';

export interface KubeconfigChoice {
  kubeconfig?: string;
  context?: string;
}

/** What every request needs. */
export interface Connection {
  options: https.RequestOptions;
  headers: http.OutgoingHttpHeaders;
}

const REFRESH_MS = 60_000;

/** client-node falls back to this address when it finds no configuration at all. */
const NO_CONFIGURATION = 'http://localhost:8080';

function load({ kubeconfig, context }: KubeconfigChoice): KubeConfig {
  const config = new KubeConfig();
  try {
    if (kubeconfig === undefined) config.loadFromDefault();
    else if (existsSync(kubeconfig)) config.loadFromFile(kubeconfig);
    else throw new Error(`${kubeconfig} does not exist`);
  } catch (error) {
    throw new KubeconfigError(`cannot read the kubeconfig: ${(error as Error).message.split('\n')[0]}`);
  }
  if (context !== undefined) {
    if (!config.getContextObject(context)) throw new KubeconfigError(`the kubeconfig has no context "${context}"`);
    config.setCurrentContext(context);
  }
  const cluster = config.getCurrentCluster();
  if (!cluster || (cluster.name === 'cluster' && cluster.server === NO_CONFIGURATION)) {
    throw new KubeconfigError('no cluster is configured: set KUBECONFIG, or pass --kubeconfig or --context');
  }
  return config;
}

/** Takes the address and credentials from client-node, but keeps connections open, which its own clients do not. */
export class Credentials {
  readonly server: URL;
  /** That of the context, or of the pod that we run in. */
  readonly namespace: string;
  private config: KubeConfig;
  private current?: { connection: Promise<Connection>; expiry: number };
  private pool?: { identity: string; agent: http.Agent };

  constructor(private readonly choice: KubeconfigChoice) {
    this.config = load(choice);
    this.server = new URL(this.config.getCurrentCluster()?.server ?? '');
    this.namespace = this.config.getContextObject(this.config.getCurrentContext())?.namespace?.trim() || 'default';
  }

  connection(): Promise<Connection> {
    if (!this.current || Date.now() > this.current.expiry) {
      const connection = this.authenticate();
      this.current = { connection, expiry: Date.now() + REFRESH_MS };
      connection.catch(() => (this.current = undefined));
    }
    return this.current.connection;
  }

  /** After a 401. client-node would go on offering its cached token. */
  reload(): void {
    this.config = load(this.choice);
    this.current = undefined;
  }

  private async authenticate(): Promise<Connection> {
    const applied: https.RequestOptions = { headers: {} };
    await this.config.applyToHTTPSOptions(applied);
    const headers = applied.headers as http.OutgoingHttpHeaders;
    if (this.config.getCurrentCluster()?.proxyUrl) return { options: applied, headers };
    return { options: { agent: this.agentFor(applied), auth: applied.auth }, headers };
  }

  private agentFor({ ca, cert, key, rejectUnauthorized, servername }: https.RequestOptions): http.Agent {
    const identity = JSON.stringify([ca, cert, key]);
    if (this.pool?.identity !== identity) {
      const reuse = { keepAlive: true, maxFreeSockets: 64 };
      const agent =
        this.server.protocol === 'http:'
          ? new http.Agent(reuse)
          : new https.Agent({
              ...reuse,
              secureContext: createSecureContext({ ca, cert, key }),
              rejectUnauthorized: rejectUnauthorized ?? true,
              ...(servername && { servername }),
            });
      this.pool = { identity, agent };
    }
    return this.pool.agent;
  }
}

import { chmod, rm } from 'node:fs/promises';
import { build, type Plugin } from 'esbuild';

/**
 * Of the Kubernetes client we use only KubeConfig, whose module also imports the generated API clients and node-fetch
 * for methods that we never call. They are half of the bundle, and make Node 22 and later warn about punycode.
 */
const onlyKubeConfig: Plugin = {
  name: 'only-kubeconfig',
  setup(bundler) {
    bundler.onResolve({ filter: /^(\.\/gen\/index\.js|node-fetch)$/ }, ({ importer }) =>
      /client-node[\\/]dist[\\/]config\.js$/.test(importer) ? { path: 'unused', namespace: 'unused' } : undefined,
    );
    bundler.onLoad({ filter: /^/, namespace: 'unused' }, () => ({
      contents: 'export let Headers, createConfiguration, ServerConfiguration;',
    }));
  },
};

await rm('dist', { recursive: true, force: true });
await build({
  entryPoints: { sparkjob: 'src/cli/main.ts' },
  outdir: 'dist',
  bundle: true,
  // Commands are imported on demand, so `lint` does not pay for loading the operator.
  splitting: true,
  minifySyntax: true,
  minifyWhitespace: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  // An optional native module, loaded only for SPNEGO.
  external: ['kerberos'],
  plugins: [onlyKubeConfig],
  // Bundled CommonJS libraries call require() for Node's own modules.
  banner: {
    js: "import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);",
  },
  logLevel: 'warning',
});
await chmod('dist/sparkjob.js', 0o755);

import type { KubeObject } from '../../api/kubernetes.ts';
import type { FieldPath, Finding, Located, Position } from '../source.ts';
import { parseDocument, splitDocuments, YamlError } from './syntax.ts';
import { TreeBuilder, type Node } from './tree.ts';

export const MAX_MANIFEST_BYTES = 8 * 1024 * 1024;

interface Manifests {
  documents: Located<KubeObject>[];
  findings: Finding[];
}

/** Where a document starts. */
interface Origin {
  file: string;
  line: number;
}

function isMapping(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function locate(root: Node, path: FieldPath, origin: Origin): Position {
  let node = root;
  let { line } = root;
  for (const step of path) {
    const field = node.fields?.get(String(step));
    if (!field) return { file: origin.file, line: origin.line + line };
    ({ node, line } = field);
  }
  const position: Position = { file: origin.file, line: origin.line + line };
  if (node.textLine !== undefined) position.textLine = origin.line + node.textLine;
  if (node.written !== undefined) position.written = node.written;
  return position;
}

function notAManifest(value: unknown, source: Origin): Finding {
  if (isMapping(value) && ('spec' in value || 'metadata' in value)) {
    const missing = ['apiVersion', 'kind'].filter((field) => typeof value[field] !== 'string').join(' and ');
    return { rule: 'invalid-manifest', severity: 'error', message: `This manifest has no ${missing}.`, source };
  }
  const message = 'This has no apiVersion and kind, so it is not a manifest and is passed over.';
  return { rule: 'not-a-manifest', severity: 'warning', message, source };
}

function collect(node: Node, origin: Origin, into: Manifests): void {
  const { value } = node;
  if (value === null) return;
  if (!isMapping(value) || typeof value.apiVersion !== 'string' || typeof value.kind !== 'string') {
    into.findings.push(notAManifest(value, locate(node, [], origin)));
  } else if (value.kind.endsWith('List') && Array.isArray(value.items)) {
    for (const item of node.fields?.get('items')?.node.fields?.values() ?? []) collect(item.node, origin, into);
  } else {
    const metadata = { name: '', ...(isMapping(value.metadata) && value.metadata) };
    const object = { ...value, apiVersion: value.apiVersion, kind: value.kind, metadata };
    into.documents.push({ object, locate: (path) => locate(node, path, origin) });
  }
}

function countLineEnds(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at !== -1; at = text.indexOf('\n', at + 1)) count++;
  return count;
}

/**
 * Reads YAML or JSON as kubectl does. A field whose value is null is dropped, as the API server drops it.
 * Nothing is checked beyond apiVersion and kind; an object without a name has the name ''.
 */
export function readManifests(text: string, file: string): Manifests {
  const manifests: Manifests = { documents: [], findings: [] };
  if (text.length > MAX_MANIFEST_BYTES) {
    const message = `A manifest file may hold at most ${MAX_MANIFEST_BYTES >> 20} MiB.`;
    return {
      documents: [],
      findings: [{ rule: 'limit-exceeded', severity: 'error', message, source: { file, line: 1 } }],
    };
  }
  const budget = { aliased: 0, reparsed: 0 };
  let firstLine = 1;
  for (const written of splitDocuments(text)) {
    const origin = { file, line: firstLine };
    firstLine += countLineEnds(written);
    try {
      const parsed = parseDocument(written, budget);
      const builder = new TreeBuilder(parsed.text, parsed.events, budget);
      for (const root of builder.documents()) collect(root, origin, manifests);
      for (const { key, line, earlierLine } of builder.duplicates) {
        const message = `${key} is set again here, so the value on line ${origin.line + earlierLine} is lost.`;
        const source = { file, line: origin.line + line };
        manifests.findings.push({ rule: 'duplicate-field', severity: 'warning', message, source });
      }
    } catch (error) {
      if (!(error instanceof YamlError)) throw error;
      const source = { file, line: origin.line + error.line };
      manifests.findings.push({ rule: error.rule, severity: 'error', message: error.message, source });
      if (error.rule === 'limit-exceeded') break;
    }
  }
  return manifests;
}

// What a job's pod templates say, under the names of the Spark properties that say the same.
import type { PodTemplate } from '../../api/kubernetes.ts';
import { ROLES, type Role } from '../layer.ts';
import type { Merged } from '../merge.ts';
import type { FieldPath, Source } from '../source.ts';

/** `variable` has a variable's name as its key; `image` is any image that a pod pulls. */
interface Statement {
  kind: 'property' | 'variable' | 'image' | 'mount';
  key: string;
  /** Undefined when only the pod will know it. */
  value: string | undefined;
}

export type TemplateClaim = Statement & { role: Role; source: Source };

/** Those that survive the merge, each placed in the highest layer that makes it. */
export function templateClaims(merged: Merged): TemplateClaim[] {
  return ROLES.flatMap((role) => {
    const { template } = merged[role];
    if (!template) return [];
    const identify = ({ kind, key, value }: Statement): string => `${kind} ${key}=${value}`;
    const places = new Map<string, () => Source>();
    for (const { templates, sourceOf } of [...merged.templateFiles, ...merged.layers]) {
      for (const statement of statementsOf(templates[role] ?? {}, role)) {
        places.set(identify(statement), () => sourceOf(role, 'template', ...statement.path));
      }
    }
    return statementsOf(template, role).map(({ kind, key, value }) => {
      const source = places.get(identify({ kind, key, value }))?.() ?? {};
      return { kind, key, value, role, source };
    });
  });
}

function statementsOf({ metadata, spec }: PodTemplate, role: Role): (Statement & { path: FieldPath })[] {
  const statements: (Statement & { path: FieldPath })[] = [];
  const add = (kind: Statement['kind'], key: string, value: unknown, path: FieldPath): void => {
    if (value === undefined || value === null) return;
    statements.push({ kind, key, path, value: typeof value === 'object' ? undefined : String(value as string) });
  };
  const addEach = (prefix: string, values: object | undefined, path: FieldPath): void => {
    for (const [name, value] of Object.entries(values ?? {})) add('property', prefix + name, value, [...path, name]);
  };
  const prefix = `spark.kubernetes.${role}`;
  addEach(`${prefix}.label.`, metadata?.labels, ['metadata', 'labels']);
  addEach(`${prefix}.annotation.`, metadata?.annotations, ['metadata', 'annotations']);
  addEach(`${prefix}.node.selector.`, spec?.nodeSelector, ['spec', 'nodeSelector']);
  add('property', `${prefix}.scheduler.name`, spec?.schedulerName, ['spec', 'schedulerName']);
  for (const field of ['serviceAccountName', 'serviceAccount'] as const) {
    add('property', `spark.kubernetes.authenticate.${role}.serviceAccountName`, spec?.[field], ['spec', field]);
  }
  for (const [index, { image }] of (spec?.volumes ?? []).entries()) {
    add('image', 'image', image?.reference, ['spec', 'volumes', index, 'image']);
  }
  for (const list of ['containers', 'initContainers', 'ephemeralContainers'] as const) {
    for (const [index, { image, env, resources, volumeMounts }] of (spec?.[list] ?? []).entries()) {
      const path = ['spec', list, index];
      add('image', 'image', image, [...path, 'image']);
      for (const { mountPath } of volumeMounts ?? []) add('mount', 'mountPath', mountPath, [...path, 'volumeMounts']);
      add('property', `${prefix}.limit.cores`, resources?.limits?.cpu, [...path, 'resources']);
      add('property', `${prefix}.request.cores`, resources?.requests?.cpu, [...path, 'resources']);
      for (const [position, { name, value, valueFrom }] of (env ?? []).entries()) {
        const isKnown = !valueFrom && !value?.includes('$(');
        statements.push({
          kind: 'variable',
          key: name ?? '',
          value: isKnown ? (value ?? '') : undefined,
          path: [...path, 'env', position],
        });
      }
    }
  }
  return statements;
}

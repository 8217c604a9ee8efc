import { dump } from 'js-yaml';
import { KINDS, type Kind } from '../../src/api/kinds.ts';
import { VERSION } from '../../src/api/names.ts';
import { customResourceDefinition, jsonSchema } from '../../src/api/schemas.ts';

const HEADER = '# Generated from src/api by `npm run generate`.\n';

export function schemaFiles(): Record<string, string> {
  const files: Record<string, string> = {};
  for (const kind of Object.keys(KINDS) as Kind[]) {
    const definition = HEADER + dump(customResourceDefinition(kind), { noRefs: true, lineWidth: 120 });
    files[`crds/${KINDS[kind].plural}.yaml`] = definition;
    // A chart can read only its own files. Its crds/ folder is avoided, because Helm never upgrades that.
    files[`charts/sparkjob-operator/files/crds/${KINDS[kind].plural}.yaml`] = definition;
    // The name that kubeconform's -schema-location template produces.
    files[`schemas/${kind.toLowerCase()}_${VERSION}.json`] = `${JSON.stringify(jsonSchema(kind), null, 2)}\n`;
  }
  return files;
}

// Writes every generated file, or with --check fails when one is out of date.
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { argoCdFiles } from './generators/argocd.ts';
import { referenceFiles } from './generators/reference.ts';
import { schemaFiles } from './generators/schemas.ts';
import { validatorFiles } from './generators/validators.ts';

const files: Record<string, string> = {
  ...schemaFiles(),
  ...argoCdFiles(),
  ...validatorFiles(),
  ...referenceFiles(),
};

const onlyCheck = process.argv.includes('--check');

for (const [path, text] of Object.entries(files)) {
  const current = await readFile(path, 'utf8').catch(() => undefined);
  if (current === text) continue;
  if (onlyCheck) {
    console.error(`${path} is out of date: run npm run generate`);
    process.exitCode = 1;
  } else {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(path, text);
    console.error(`wrote ${path}`);
  }
}

// Whatever is planned, the real API server takes.
import { afterAll, beforeAll, expect, jest, test } from '@jest/globals';
import type { KubeApi } from '../../../src/kube/api.ts';
import { collectionPath } from '../../../src/kube/paths.ts';
import { COMBINATIONS } from '../../spark/launch/combinations.ts';
import { createJobNamespace, discardApiServer, freshApiServer } from '../../support/api-server.ts';
import { IDENTITY, planOf } from '../../support/launch.ts';
import { kubectl } from '../../support/sandbox-kubernetes.ts';
import { MINUTES } from '../../support/sandbox.ts';

jest.setTimeout(3 * MINUTES);

let api: KubeApi;

beforeAll(async () => {
  api = await freshApiServer();
  await createJobNamespace(api, IDENTITY.namespace);
  await kubectl('create', 'priorityclass', 'batch');
});

afterAll(discardApiServer);

// The sandbox has no IPv6, for which the API server would refuse the Service.
const POSSIBLE_HERE = COMBINATIONS.filter(({ spec }) => !JSON.stringify(spec).includes('IPv6'));

test.each(POSSIBLE_HERE)('the objects of "$name" are valid, field for field', async ({ spec }) => {
  const { pod, objects } = planOf({ sparkVersion: '4.3.0', ...spec });
  const account = {
    apiVersion: 'v1',
    kind: 'ServiceAccount',
    metadata: { name: pod!.spec!.serviceAccountName!, namespace: IDENTITY.namespace },
  };
  if (!(await api.get(account, IDENTITY.namespace, account.metadata.name))) await api.create(account);
  for (const body of [...objects, pod!]) {
    const path = `${collectionPath(body, IDENTITY.namespace)}?dryRun=All&fieldValidation=Strict`;
    expect(await api.request({ method: 'POST', path, body })).toMatchObject({ metadata: { name: body.metadata.name } });
  }
});

import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { attemptName, jobLabelValue, sparkApplicationId, yarnTag } from '../../../src/launch/names.ts';
import { escapeReferences } from '../../../src/launch/pod/builder.ts';
import { IDENTITY, startedContainer } from '../../support/launch.ts';

const jobName = fc.stringMatching(/^[a-z0-9]([a-z0-9.-]{0,251}[a-z0-9])?$/, { size: 'max' });

test("any job's name gives a Service's name and a label's value", () => {
  fc.assert(
    fc.property(jobName, fc.nat(), (name, attempt) => {
      expect(attemptName({ ...IDENTITY, name, attempt }, 'driver-svc')).toMatch(/^[a-z][a-z0-9-]{0,61}[a-z0-9]$/);
      expect(jobLabelValue(name)).toMatch(/^[a-z0-9]([a-z0-9.-]{0,61}[a-z0-9])?$/);
    }),
    { seed: 1 },
  );
});

test('long names that start alike get different labels', () => {
  expect(jobLabelValue(`${'a'.repeat(70)}1`)).not.toBe(jobLabelValue(`${'a'.repeat(70)}2`));
});

test.each([sparkApplicationId, yarnTag, (identity: typeof IDENTITY) => attemptName(identity, 'driver')])(
  'another attempt, or the job made again, has another name (%#)',
  (nameOf) => {
    const names = [IDENTITY, { ...IDENTITY, attempt: 3 }, { ...IDENTITY, uid: 'other' }].map(nameOf);
    expect(new Set(names).size).toBe(3);
  },
);

test("escaped text comes through Kubernetes' expansion unchanged", () => {
  const text = fc.array(fc.constantFrom('$', '(', ')', 'A', '$(A)', ' ')).map((parts) => parts.join(''));
  fc.assert(
    fc.property(text, (value) => {
      const container = { name: '', env: [{ name: 'A', value: 'expanded' }], args: [escapeReferences(value)] };
      expect(startedContainer(container).args).toEqual([value]);
    }),
    { seed: 1, numRuns: 500 },
  );
});

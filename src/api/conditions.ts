import type { Static } from 'typebox';
import { count, list, object, oneOf, optional, text, time } from './fields.ts';

const condition = object('One aspect of the state.', {
  type: text('The aspect.'),
  status: oneOf('Whether it holds.', ['True', 'False', 'Unknown']),
  reason: text('Why, as one word.'),
  message: text('Why, for a person.'),
  lastTransitionTime: time('When status last changed.'),
  ...optional({ observedGeneration: count('The generation that this describes.') }),
});

export const healthFields = {
  observedGeneration: count(
    'The generation that this status describes; -1 until the operator has seen the resource.',
    -1,
  ),
  conditions: list('Conditions, for kubectl wait, Flux and Argo CD.', condition, {
    'x-kubernetes-list-type': 'map',
    'x-kubernetes-list-map-keys': ['type'],
  }),
};

/** Without this default, Flux takes a resource that the operator has not seen for a healthy one. */
export const unseenByDefault = { default: { observedGeneration: -1 } };

export type Condition = Static<typeof condition>;

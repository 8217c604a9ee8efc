// Cuts a file into documents and parses each, accepting what kubectl accepts.
import { parseEvents, YAMLException, type Event } from 'js-yaml';

export const MAX_DEPTH = 64;
export const TOO_DEEP = `A manifest may nest at most ${MAX_DEPTH} levels deep.`;

/** How much text may be parsed again for one file while its indentation is mended. */
const MAX_REPARSED_CHARACTERS = 32 * 1024 * 1024;

export class YamlError extends Error {
  readonly rule: 'yaml-syntax' | 'limit-exceeded';
  /** Counted from 0, within the document. */
  readonly line: number;

  constructor(rule: YamlError['rule'], message: string, line: number) {
    super(message);
    this.rule = rule;
    this.line = line;
  }
}

/** Documents are parsed apart, so that a mistake in one does not hide the others. */
export function splitDocuments(text: string): string[] {
  const isJsonStream = /^\s*\{/.test(text) && !/^---/m.test(text);
  return text.split(isJsonStream ? /(?<=\}\n)(?=\{)/ : /(?<=\n)(?=---(?:\s|$))/);
}

function toYamlError({ reason, mark }: YAMLException): YamlError {
  const line = mark?.line ?? 0;
  if (reason.includes('maxDepth')) return new YamlError('limit-exceeded', TOO_DEEP, line);
  if (reason.startsWith('tab characters'))
    return new YamlError('yaml-syntax', 'This line is indented with a tab: YAML allows only spaces.', line);
  if (reason === 'deficient indentation')
    return new YamlError('yaml-syntax', 'A bracket or quote that was opened above this line is not closed.', line);
  return new YamlError('yaml-syntax', `This is not valid YAML: ${reason}.`, line);
}

function indentLineAt(text: string, position: number): string {
  const start = text.lastIndexOf('\n', position - 1) + 1;
  return `${text.slice(0, start)}${' '.repeat(16)}${text.slice(start)}`;
}

/**
 * kubectl lets the lines inside brackets or quotes stand at any column, such as a `]` below its key; js-yaml does not.
 * Leading blanks mean nothing there, so such a line is indented and the document is parsed again.
 */
export function parseDocument(written: string, budget: { reparsed: number }): { text: string; events: Event[] } {
  let text = written;
  let firstError: YamlError | undefined;
  for (;;) {
    try {
      return { text, events: parseEvents(text, { maxDepth: MAX_DEPTH }) };
    } catch (error) {
      if (!(error instanceof YAMLException)) throw error;
      const { reason, mark } = error;
      const current = toYamlError(error);
      firstError ??= current;
      if (reason !== 'deficient indentation' || !mark) {
        const isFollowOn = /flow collection|quoted scalar/.test(reason);
        throw isFollowOn ? firstError : current;
      }
      budget.reparsed += text.length;
      if (budget.reparsed > MAX_REPARSED_CHARACTERS || !/\S/.test(text.slice(mark.position))) throw firstError;
      text = indentLineAt(text, mark.position);
    }
  }
}

// The config as text, with line numbers and each mistake at its line. A copy of the lines lies under the text area:
// it wraps as the text does, and so carries the numbers and the marks.

import type { Ref } from 'preact';
import type { ConfigMistake } from '../../../config/load.js';

interface EditorProps {
  text: string;
  mistakes: ConfigMistake[];
  isReadOnly: boolean;
  area: Ref<HTMLTextAreaElement>;
  onText(text: string): void;
}

export function selectLine(area: HTMLTextAreaElement, line: number): void {
  const lines = area.value.split('\n');
  const start = lines.slice(0, line - 1).reduce((sum, each) => sum + each.length + 1, 0);
  area.focus({ preventScroll: true });
  area.setSelectionRange(start, start + (lines[line - 1]?.length ?? 0));
  area.previousElementSibling?.children[line - 1]?.scrollIntoView({ block: 'center' });
}

export function TextEditor({ text, mistakes, isReadOnly, area, onText }: EditorProps) {
  return (
    <div class="editor">
      <ol aria-hidden="true">
        {text.split('\n').map((line, index) => {
          const mistake = mistakes.find((each) => each.line === index + 1);
          return (
            <li key={index} class={mistake && 'wrong'}>
              <span data-text={line} />
              {mistake && <em data-text={mistake.message} />}
            </li>
          );
        })}
      </ol>
      <textarea
        ref={area}
        value={text}
        readOnly={isReadOnly}
        spellcheck={false}
        autocapitalize="off"
        aria-label="Settings, in TOML"
        aria-invalid={mistakes.length > 0}
        onInput={({ currentTarget }) => onText(currentTarget.value)}
      />
    </div>
  );
}

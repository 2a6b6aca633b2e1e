// Layers of marked text, which move with edits until they are replaced.
import { StateEffect, type StateEffectType, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView } from "@codemirror/view";
import type { TextRange } from "../../../../tools/editor/answers.js";

export interface Mark extends TextRange {
  readonly className: string;
}

export class MarkLayer {
  private readonly replace: StateEffectType<DecorationSet> = StateEffect.define();
  readonly extension: StateField<DecorationSet> = StateField.define<DecorationSet>({
    create: () => Decoration.none,
    update: (marks, { effects, changes }) =>
      effects.find((effect) => effect.is(this.replace))?.value ?? marks.map(changes),
    provide: (field) => EditorView.decorations.from(field),
  });

  set(view: EditorView, marks: readonly Mark[]): void {
    const ranges = marks
      .filter(({ start, end }) => end > start)
      .map(({ start, end, className }) => Decoration.mark({ class: className }).range(start, end));
    view.dispatch({ effects: this.replace.of(Decoration.set(ranges, true)) });
  }
}

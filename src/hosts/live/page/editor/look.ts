// The editor's styles. Its colours are the page's own variables, which change with the theme.
import type { Extension } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import type { TokenClass } from "../../../../tools/editor/answers.js";

type Style = Record<string, string>;

const TOKENS: Record<Exclude<TokenClass, "variable">, Style> = {
  comment: { color: "var(--faint)", fontStyle: "italic" },
  string: { color: "var(--green)" },
  number: { color: "var(--amber)" },
  boolean: { color: "var(--amber)" },
  pitch: { color: "var(--green)", fontWeight: "600" },
  control: { color: "var(--faint)" },
  operator: { color: "var(--faint)" },
  keyword: { color: "var(--violet)" },
  class: { color: "var(--blue)", fontWeight: "600" },
  function: { color: "var(--blue)" },
  constant: { color: "var(--teal)" },
  parameter: { color: "var(--teal)" },
  readOnly: { color: "var(--teal)", fontStyle: "italic" },
  wave: { color: "var(--teal)" },
  row: { color: "var(--pink)" },
  property: { color: "var(--teal)" },
};

export const tokenStyle = (name: TokenClass): Style => (name === "variable" ? {} : TOKENS[name]);

const squiggle = (colour: string): Style => ({
  backgroundImage: "none",
  paddingBottom: "0",
  textDecoration: `underline wavy var(${colour}) 1px`,
  textUnderlineOffset: "3px",
  textDecorationSkipInk: "none",
});

const control: Style = {
  font: "inherit",
  color: "inherit",
  background: "var(--paper)",
  border: "1px solid var(--rule)",
  borderRadius: "5px",
};

export function editorLook(): Extension {
  return EditorView.theme({
    ...Object.fromEntries(Object.entries(TOKENS).map(([name, style]) => [`.token-${name}`, style])),
    "&": { height: "100%", color: "var(--text)", background: "var(--paper)", fontSize: "13px" },
    "&.cm-focused": { outline: "none" },
    ".cm-scroller": { fontFamily: "var(--mono)", lineHeight: "1.55", scrollbarWidth: "thin" },
    ".cm-content": { padding: "10px 0 40px" },
    ".cm-line": { padding: "0 16px 0 6px" },
    ".cm-cursor, .cm-dropCursor": { borderLeft: "2px solid var(--accent)" },
    ".cm-gutters": { background: "var(--paper)", color: "var(--ghost)", border: "none" },
    ".cm-lineNumbers .cm-gutterElement": { padding: "0 10px 0 14px", minWidth: "40px" },
    ".cm-activeLine": { background: "var(--hover)" },
    ".cm-activeLineGutter": { background: "var(--hover)", color: "var(--text)" },
    ".cm-selectionBackground, &.cm-focused > .cm-scroller > .cm-selectionLayer .cm-selectionBackground": {
      background: "var(--selection)",
    },
    "&.cm-focused .cm-matchingBracket": { background: "none", outline: "1px solid var(--rule)" },
    "&.cm-focused .cm-nonmatchingBracket": { background: "none" },
    ".sounding": { background: "var(--lit)", boxShadow: "0 0 0 1.5px var(--lit)", borderRadius: "3px" },
    ".cm-lintRange-error": squiggle("--red"),
    ".cm-lintRange-warning": squiggle("--amber"),
    ".cm-tooltip": {
      background: "var(--raised)",
      border: "1px solid var(--line)",
      borderRadius: "8px",
      boxShadow: "var(--shadow)",
      fontFamily: "var(--sans)",
    },
    ".cm-tooltip-hover": { overflow: "auto" },
    ".cm-tooltip-section:not(:first-child)": { borderTop: "1px solid var(--line)" },
    ".cm-diagnostic": { padding: "8px 12px", maxWidth: "520px" },
    ".description": { padding: "8px 12px", maxWidth: "520px", maxHeight: "300px", overflow: "auto" },
    ".description p": { margin: "6px 0 0", whiteSpace: "pre-line", lineHeight: "1.4" },
    ".description code, .description pre": { font: "12px/1.5 var(--mono)", whiteSpace: "pre-wrap" },
    ".description > code": { color: "var(--blue)" },
    ".description pre": { margin: "8px 0 0", padding: "6px 8px", background: "var(--hover)", borderRadius: "5px" },
    ".cm-tooltip.cm-completionInfo": { padding: "0" },
    ".cm-tooltip.cm-tooltip-autocomplete > ul": { fontFamily: "var(--mono)", padding: "4px", maxHeight: "16em" },
    ".cm-tooltip.cm-tooltip-autocomplete > ul > li": { padding: "3px 8px", borderRadius: "4px" },
    ".cm-tooltip-autocomplete ul li[aria-selected]": { background: "var(--selection)", color: "var(--text)" },
    ".cm-completionMatchedText": { textDecoration: "none", fontWeight: "700" },
    ".cm-completionDetail": { font: "11px var(--sans)", color: "var(--faint)", marginLeft: "12px" },
    ".cm-panels": { background: "var(--surface)", color: "var(--text)", fontFamily: "var(--sans)" },
    ".cm-panels.cm-panels-top": { borderBottom: "1px solid var(--line)" },
    ".cm-panel.cm-search [name=close]": { color: "var(--faint)" },
    ".cm-textfield": control,
    ".cm-button": control,
    ".cm-searchMatch": { background: "var(--lit)" },
  });
}

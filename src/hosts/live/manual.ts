// The manual as the build hands it to the page: a tree, since the page parses no markup.

export type ManualTag =
  | ("p" | "h1" | "h2" | "h3" | "h4" | "pre" | "blockquote" | "ul" | "ol" | "li")
  | ("table" | "tr" | "th" | "td" | "code" | "em" | "strong" | "span");

export type ManualNode =
  | string
  /** A heading has an `anchor`. */
  | { readonly kind: "element"; readonly tag: ManualTag; readonly anchor?: string; readonly children: ManualNode[] }
  /** To a page of the manual. */
  | { readonly kind: "link"; readonly page: string; readonly anchor: string; readonly children: ManualNode[] }
  | { readonly kind: "example"; readonly text: string };

/** `manual.json` is a list of these. */
export interface ManualPage {
  /** Its file in `docs`. */
  readonly name: string;
  readonly title: string;
  readonly nodes: readonly ManualNode[];
}

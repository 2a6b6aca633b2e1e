// The tutorial and the manual, beside the text.
import type { ManualNode, ManualPage } from "../../manual.js";
import { make, onClick, part } from "../dom.js";
import { attempt } from "../notices.js";
import { showPane } from "../panels/panes.js";
import type { Examples } from "./examples.js";

export class ManualPane {
  private readonly pageMenu: HTMLSelectElement = part("select", "manual-page");
  private readonly sectionMenu: HTMLSelectElement = part("select", "manual-section");
  private readonly article: HTMLElement = part("article", "manual-text");
  private readonly backButton: HTMLButtonElement = onClick("manual-back", () => this.back());
  private readonly headings: Map<string, HTMLElement> = new Map();
  /** The places that links were followed from. */
  private readonly history: { readonly page: string; readonly scrollTop: number }[] = [];
  private pages: readonly ManualPage[] = [];
  private shown: string | undefined;

  constructor(private readonly examples: Examples) {
    const workspace = part("main", "workspace");
    onClick("show-manual", () => showPane(workspace.dataset.pane === "manual" ? "text" : "manual"));
    onClick("close-manual", () => showPane("text"));
    new MutationObserver(() => {
      if (workspace.dataset.pane === "manual") attempt("The manual can't be opened", () => this.load());
      else examples.stop();
    }).observe(workspace, { attributeFilter: ["data-pane"] });
    this.pageMenu.onchange = () => this.follow(this.pageMenu.value, "");
    this.sectionMenu.onchange = () => this.follow(this.pageMenu.value, this.sectionMenu.value);
  }

  private async load(): Promise<void> {
    if (this.pages.length > 0) return;
    this.pages = await (await fetch("manual.json")).json();
    this.pageMenu.replaceChildren(...this.pages.map(({ name, title }) => make("option", { value: name }, title)));
    this.show(this.pages[0].name);
  }

  private show(name: string): void {
    if (name === this.shown) return;
    [this.shown, this.pageMenu.value] = [name, name];
    this.examples.stop();
    this.headings.clear();
    this.article.replaceChildren(...this.build(this.pages.find((page) => page.name === name)?.nodes ?? []));
    const sections = [...this.headings].map(([value, { tagName, textContent }]) =>
      make("option", { value }, tagName === "H1" ? "Go to…" : `${tagName === "H2" ? "" : "\u2003"}${textContent}`),
    );
    this.sectionMenu.replaceChildren(...sections);
  }

  private follow(page: string, anchor: string): void {
    if (this.shown !== undefined) this.history.push({ page: this.shown, scrollTop: this.article.scrollTop });
    this.backButton.disabled = false;
    this.show(page);
    this.article.scrollTop = this.headings.get(anchor)?.offsetTop ?? 0;
  }

  private back(): void {
    const place = this.history.pop();
    if (place === undefined) return;
    this.backButton.disabled = this.history.length === 0;
    this.show(place.page);
    this.article.scrollTop = place.scrollTop;
  }

  private build(nodes: readonly ManualNode[]): (Node | string)[] {
    return nodes.map((node) => (typeof node === "string" ? node : this.element(node)));
  }

  private element(node: Exclude<ManualNode, string>): HTMLElement {
    switch (node.kind) {
      case "example":
        return this.examples.figure(node.text);
      case "link": {
        const link = make("a", { href: `#${node.anchor}` }, ...this.build(node.children));
        link.onclick = (event) => {
          event.preventDefault();
          this.follow(node.page, node.anchor);
        };
        return link;
      }
      case "element": {
        const element = make(node.tag, {}, ...this.build(node.children));
        if (node.anchor !== undefined) this.headings.set(node.anchor, element);
        return element;
      }
    }
  }
}

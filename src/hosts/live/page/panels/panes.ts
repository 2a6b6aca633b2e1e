// How the panes share the window: the handle beside the text, the button that folds the controls away, and the tabs
// with which a phone shows one pane at a time.
import { clamp } from "../../../../tools/plot/layout.js";
import { onClick, part } from "../dom.js";
import { lasting } from "../stores/webStorage.js";

const KEY_STEP: number = 3;

export function showPane(pane: string): void {
  part("main", "workspace").dataset.pane = pane;
  for (const tab of part("nav", "panes").querySelectorAll("button")) tab.ariaPressed = `${tab.value === pane}`;
}

export function setUpPanes(): void {
  for (const tab of part("nav", "panes").querySelectorAll("button")) tab.onclick = () => showPane(tab.value);
  const fold = onClick("fold-desk", () => {
    fold.ariaExpanded = `${fold.ariaExpanded !== "true"}`;
  });
  const [handle, workspace] = [part("div", "splitter"), part("main", "workspace")];
  const place = (percent: number): void => {
    handle.ariaValueNow = clamp(percent, 20, 75).toFixed(1);
    workspace.style.setProperty("--split", `${handle.ariaValueNow}%`);
  };
  const move = (percent: number): void => {
    place(percent);
    lasting.write("split", `${handle.ariaValueNow}`);
  };
  place(Number(lasting.read("split") ?? handle.ariaValueNow));
  handle.onpointerdown = ({ pointerId }) => handle.setPointerCapture(pointerId);
  handle.onpointermove = ({ pointerId, clientX }) => {
    if (handle.hasPointerCapture(pointerId)) move((clientX / workspace.clientWidth) * 100);
  };
  handle.onkeydown = ({ key }) => {
    if (key === "ArrowLeft") move(Number(handle.ariaValueNow) - KEY_STEP);
    if (key === "ArrowRight") move(Number(handle.ariaValueNow) + KEY_STEP);
  };
}

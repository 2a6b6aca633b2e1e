import { createPlayer } from "dimhcs/player";

const element = (id) => document.getElementById(id);
const song = await (await fetch("cave.dim")).text();
const player = await createPlayer(new AudioContext(), song, { path: "cave.dim", block: "explore", loop: true });
await Promise.all([player.prepare("fm_piano"), player.prepare("synth")]);

element("play").onclick = () => {
  if (player.isPlaying) player.pause();
  else player.play();
  element("play").textContent = player.isPlaying ? "Pause" : "Play";
};

// A parameter keeps its value from one block to the next. The fanfare has none to set.
const danger = () => ({ danger: element("danger").valueAsNumber });
element("danger").oninput = () => player.parameters.length > 0 && player.set(danger());

for (const button of document.getElementsByName("scene")) {
  button.onclick = () => player.queue(button.value, button.value === "victory" ? {} : { set: danger() });
}

player.on("bar", ({ block, bar }) => {
  element("status").value = `${block}, bar ${bar}`;
  if (block === "victory" && bar === 2) player.queue("explore", { set: danger() });
});

element("coin").onclick = () => player.trigger("fm_piano", { pitch: "A5", seconds: 0.1, velocity: 0.6 });

element("horn").onpointerdown = ({ pointerId }) => {
  const note = player.trigger("synth", { pitch: "D2", velocity: 0.6 });
  element("horn").setPointerCapture(pointerId);
  element("horn").onlostpointercapture = async () => (await note).release();
};

element("controls").disabled = false;
element("status").value = "";

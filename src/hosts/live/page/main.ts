import { App } from "./app.js";
import { attempt } from "./notices.js";

attempt("The page can't start", async () => {
  await new App(await (await fetch("site.json")).json()).start();
});

import { render } from "preact";
import { App } from "./shell/app.tsx";
import "./shell/double-clicks.ts";

render(<App />, document.getElementById("app") as HTMLElement);

import type { ComponentChildren } from "preact";
import { Icon } from "./icon.tsx";

interface Titled {
  title: string;
  children: ComponentChildren;
}

/** The heading of a view, with a sentence or two under it. */
export function Intro({ title, children }: Titled) {
  return (
    <div class="intro">
      <h1>{title}</h1>
      <p>{children}</p>
    </div>
  );
}

export function Card({ title, aside, children }: Titled & { aside?: ComponentChildren }) {
  return (
    <section class="card" aria-label={title} tabIndex={-1}>
      <div class="card-head">
        <h2>{title}</h2>
        {aside}
      </div>
      {children}
    </section>
  );
}

/** For a button that is about to go away: the focus moves to what stays round it, not to the top of the page. */
export function keepFocusNear({ currentTarget }: Event, staying = "section, main"): void {
  (currentTarget as HTMLElement).closest<HTMLElement>(staying)?.focus({ preventScroll: true });
}

/** The click handler of such a button. */
export function leaving(act: () => void, staying?: string): (event: Event) => void {
  return (event) => {
    keepFocusNear(event, staying);
    act();
  };
}

/** A box that scrolls sideways on a narrow screen, by keyboard too. */
export function Scroller({ title, children }: Titled) {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: only a focused box scrolls by keyboard.
    <figure class="scroller" aria-label={title} tabIndex={0}>
      {children}
    </figure>
  );
}

/** A name that a user gave. It cannot turn the text round it, and a long one wraps. */
export function Name({ children }: { children: string }) {
  return <bdi class="name">{children}</bdi>;
}

export function Notice({ tone, children }: { tone: "error" | "warning"; children: ComponentChildren }) {
  return (
    <div class={`notice ${tone}`} role="alert">
      <Icon name="warning" />
      <div>{children}</div>
    </div>
  );
}

export interface Figure {
  label: string;
  value: string;
  note?: string;
}

export function Figures({ figures }: { figures: Figure[] }) {
  return (
    <dl class="figures">
      {figures.map(({ label, value, note }) => (
        <div key={label}>
          <dt>{label}</dt>
          <dd class="figure-value">{value}</dd>
          {note && <dd class="hint">{note}</dd>}
        </div>
      ))}
    </dl>
  );
}

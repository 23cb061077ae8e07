import { useEffect, useRef } from "preact/hooks";
import { FilesView } from "../files/view.tsx";
import { JobSign } from "../jobs/job-sign.tsx";
import { LearnView } from "../learn/view.tsx";
import { SearchView } from "../search/view.tsx";
import { SeeView } from "../see/view.tsx";
import { SequencesView } from "../sequences/view.tsx";
import { Icon } from "../ui/icon.tsx";
import { OfflineStatus } from "./offline.tsx";
import { route } from "./route.ts";
import { ThemeSwitch } from "./theme.tsx";

const VIEWS = [
  { id: "files", title: "Files", icon: "file", View: FilesView },
  { id: "see", title: "See it", icon: "picture", View: SeeView },
  { id: "learn", title: "Learn", icon: "book", View: LearnView },
  { id: "sequences", title: "Sequences", icon: "helix", View: SequencesView },
  { id: "search", title: "Search", icon: "search", View: SearchView },
] as const;

/** The frame round the views. They keep their state in modules, so work goes on while another is shown. */
export function App() {
  const current = VIEWS.find(({ id }) => id === route.value) ?? VIEWS[0];
  const main = useRef<HTMLElement>(null);
  const shown = useRef(current);

  useEffect(() => {
    document.title = `${current.title} · bbwt`;
    if (shown.current === current) return;
    shown.current = current;
    main.current?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, [current]);

  return (
    <>
      <header class="masthead">
        <span class="brand">
          <img src="./icon.svg" alt="" width="30" height="30" />
          bbwt
        </span>
        <nav aria-label="Views">
          {VIEWS.map(({ id, title, icon }) => (
            <a key={id} href={`#${id}`} aria-current={id === current.id ? "page" : undefined}>
              <Icon name={icon} />
              {title}
              <JobSign view={id} />
            </a>
          ))}
        </nav>
        <div class="masthead-tools">
          <OfflineStatus />
          <ThemeSwitch />
        </div>
      </header>
      <main ref={main} tabIndex={-1}>
        <current.View />
      </main>
      <footer>Everything runs on this device. No file is ever uploaded.</footer>
    </>
  );
}

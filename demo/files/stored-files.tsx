import { useSignal } from "@preact/signals";
import type { StoredFile } from "bbwt";
import { useEffect } from "preact/hooks";
import { openIndex } from "../search/work.ts";
import { readCollection } from "../sequences/work.ts";
import { isHeld } from "../shelf/claims.ts";
import { isIndex } from "../shelf/formats.ts";
import { callOffRemoval, downloadStored, removals, removeWhenFree } from "../shelf/removal.ts";
import { onDisk, remove, shelfProblem, sizeOfAll, storedFiles } from "../shelf/shelf.ts";
import { counted, formatSize } from "../text/format.ts";
import { useAttempt } from "../ui/attempt.ts";
import { Icon, IconButton } from "../ui/icon.tsx";
import { Card, keepFocusNear, leaving, Name, Notice } from "../ui/layout.tsx";
import { choose } from "./work.ts";

const KINDS: Partial<Record<string, { label: string; hue: number }>> = {
  bbwt: { label: "BBWT", hue: 0 },
  compressed: { label: "Compressed", hue: 2 },
  index: { label: "Index", hue: 3 },
  "sequence-index": { label: "Sequence index", hue: 3 },
  ebwt: { label: "Collection", hue: 4 },
};

export function StoredFiles() {
  const files = storedFiles.value;
  const used = sizeOfAll(files);
  return (
    <Card
      title="Stored files"
      aside={
        files.length > 0 && (
          <span class="hint">{`${counted(files.length, "file")}, ${formatSize(used)} used`}</span>
        )
      }
    >
      {!onDisk.value && (
        <Notice tone="warning">
          This window cannot store files, so results last only until the tab closes. Download what you want to
          keep.
        </Notice>
      )}
      {shelfProblem.value && <Notice tone="error">{shelfProblem.value}</Notice>}
      {files.length > 1 && <AllFiles files={files} />}
      {files.length > 0 ? (
        <ul class="stored">
          {files.map((file) => (
            <Row key={`${file.lastModified} ${file.name}`} file={file} />
          ))}
        </ul>
      ) : (
        <p class="empty">Results appear here{onDisk.value && ", and are still here after a reload"}.</p>
      )}
      {onDisk.value && files.length > 0 && <Persistence />}
    </Card>
  );
}

function AllFiles({ files }: { files: StoredFile[] }) {
  const { problem, attempt } = useAttempt();
  // Those that were listed at the question: a result that comes later is not among them.
  const doomed = useSignal<StoredFile[]>([]);
  const isAsking = doomed.value.length > 0;
  const askOrKeep = (): void => {
    doomed.value = isAsking ? [] : files;
  };
  const confirm = leaving(() => {
    const removing = doomed.value.filter(({ name }) => !removals.value.has(name)).map(removeWhenFree);
    doomed.value = [];
    attempt(() => Promise.all(removing));
  });

  return (
    <div class="row filled">
      <button
        type="button"
        title="The browser may ask whether to allow several downloads"
        onClick={() => attempt(() => downloadStored(...files))}
      >
        <Icon name="download" /> Download all
      </button>
      <button type="button" onClick={askOrKeep}>
        <Icon name={isAsking ? "close" : "trash"} /> {isAsking ? "Keep all" : "Delete all"}
      </button>
      {isAsking && (
        <button type="button" class="danger" onClick={confirm}>
          Delete {counted(doomed.value.length, "file")} for good
        </button>
      )}
      {problem.value && <Notice tone="error">{problem.value}</Notice>}
    </div>
  );
}

function Row({ file }: { file: StoredFile }) {
  const { problem, attempt } = useAttempt();
  const confirming = useSignal<{ isNeeded: boolean } | undefined>(undefined);
  const { label, hue } = KINDS[file.kind] ?? { label: "File", hue: 1 };
  const isDue = removals.value.has(file.name);
  const canKeep = isDue || confirming.value !== undefined;

  const askOrKeep = async (): Promise<void> => {
    callOffRemoval(file);
    confirming.value = canKeep ? undefined : { isNeeded: await isHeld(file.name) };
  };
  const confirm = (event: Event): void => {
    keepFocusNear(event);
    confirming.value = undefined;
    callOffRemoval(file);
    attempt(() => (isDue ? remove(file) : removeWhenFree(file)));
  };
  const chooseIt = (): void => {
    choose([file]);
    scrollTo(0, 0);
  };
  const open = (): void => {
    if (isIndex(file.kind)) openIndex(file);
    else readCollection([file]);
    location.hash = isIndex(file.kind) ? "search" : "sequences";
  };
  const opens = isIndex(file.kind) || file.kind === "ebwt";
  const verb = opens ? "Open" : "Choose";

  return (
    <li>
      <p>
        <Name>{file.name}</Name>
        <span class="hint">
          <span class={`tag hue-${hue}`}>{label}</span> <span class="unbroken">{formatSize(file.size)}</span>
        </span>
      </p>
      <button
        type="button"
        class="quiet"
        aria-label={`${verb} ${file.name}`}
        onClick={opens ? open : chooseIt}
      >
        {verb}
      </button>
      <IconButton
        icon="download"
        label={`Download ${file.name}`}
        onClick={() => attempt(() => downloadStored(file))}
      />
      <IconButton
        icon={canKeep ? "close" : "trash"}
        label={`${canKeep ? "Keep" : "Delete"} ${file.name}`}
        onClick={askOrKeep}
      />
      {(isDue || confirming.value?.isNeeded) && (
        <Notice tone="warning">
          A job or a download may still need this file.{" "}
          {isDue
            ? "It will be deleted after them, if this tab stays open."
            : "Deleting it will wait for them."}
        </Notice>
      )}
      {canKeep && (
        <button type="button" class="danger" onClick={confirm}>
          {isDue ? "Delete now, even if they fail" : "Delete for good"}
        </button>
      )}
      {problem.value && <Notice tone="error">{problem.value}</Notice>}
    </li>
  );
}

/** A browser may clear a site's files when the disk runs low, unless it has agreed not to. */
function Persistence() {
  const answer = useSignal<"unasked" | "granted" | "refused">("unasked");
  useEffect(() => {
    navigator.storage.persisted().then((persisted) => {
      if (persisted) answer.value = "granted";
    });
  }, [answer]);
  const ask = async (event: Event): Promise<void> => {
    keepFocusNear(event);
    answer.value = (await navigator.storage.persist()) ? "granted" : "refused";
  };

  return (
    <p class="hint" role="status">
      {answer.value === "granted" && "The browser keeps these files until you delete them."}
      {answer.value === "refused" &&
        "The browser made no promise to keep these files. Download what matters."}
      {answer.value === "unasked" && (
        <>
          The browser may clear these if the disk runs low.{" "}
          <button type="button" class="link" onClick={ask}>
            Ask it to keep them
          </button>
        </>
      )}
    </p>
  );
}

import { isListed, onDisk } from "../shelf/shelf.ts";
import { formatSize } from "../text/format.ts";
import { download } from "../ui/download.ts";
import { FileButton } from "../ui/file-input.tsx";
import { Icon } from "../ui/icon.tsx";
import { leaving, Name } from "../ui/layout.tsx";
import { addFiles, type Collection, downloadFasta, keep, keptFileOf } from "./work.ts";

/** What can be done with a collection. */
export function Actions({ collection }: { collection: Collection }) {
  const { inputs, stem, ebwt, ei } = collection;
  const kept = keptFileOf(inputs);
  const isKept = kept !== undefined && isListed(kept);
  return (
    <>
      <div class="row filled">
        {onDisk.value && !isKept && (
          <button type="button" class="primary" onClick={leaving(() => keep(collection))}>
            Keep it
          </button>
        )}
        <FileButton multiple onPick={addFiles}>
          <Icon name="add" /> Add files
        </FileButton>
        <button type="button" onClick={() => downloadFasta(collection)}>
          <Icon name="download" /> Download as FASTA
        </button>
        <span class="hint" role="status">
          {isKept ? (
            <>
              Kept on this device as <Name>{kept.name}</Name>.
            </>
          ) : (
            "Not kept: it lasts until the next one, or until the tab closes."
          )}
        </span>
      </div>
      <div class="row filled">
        <button type="button" onClick={() => download(`${stem}.ebwt`, ebwt)}>
          <Icon name="download" /> Download the eBWT
        </button>
        <button type="button" onClick={() => download(`${stem}.ei`, ei)}>
          <Icon name="download" /> Download the rows
        </button>
        <span class="hint">
          The .ebwt ({formatSize(ebwt.size)}) and .ei ({formatSize(ei.size)}) files, as the tool cais writes
          them.
        </span>
      </div>
    </>
  );
}

import type { StoredFile } from "bbwt";
import { formatSize } from "../text/format.ts";
import { Name } from "./layout.tsx";

/** A button for each of a view's own stored files. */
export function Reopen({ files, onOpen }: { files: StoredFile[]; onOpen: (file: StoredFile) => void }) {
  if (files.length === 0) return null;
  return (
    <div class="row">
      <span class="hint">Or reopen</span>
      {files.map((file) => (
        <button key={file.name} type="button" class="chip" onClick={() => onOpen(file)}>
          <Name>{file.name}</Name> <span class="hint">{formatSize(file.size)}</span>
        </button>
      ))}
    </div>
  );
}

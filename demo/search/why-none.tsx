import type { ComponentChildren } from "preact";
import { useCallback } from "preact/hooks";
import type { Watch } from "../jobs/job.ts";
import { ENCODINGS, type Encoding, encode } from "../text/encodings.ts";
import { keepFocusNear, Notice } from "../ui/layout.tsx";
import { choose } from "./question.ts";
import type { Search, Settings } from "./searchable.ts";
import { useAnswer } from "./use-answer.ts";

type Failed = Search & { text: string };

/** Says so if a setting may be all that keeps a pattern from having hits. */
export function WhyNone(search: Failed) {
  const { searchable, settings, text } = search;
  if (searchable.kind === "text") return <WrongEncoding {...search} />;
  if (
    !searchable.index.nucleotides ||
    settings.iupac !== false ||
    settings.pam ||
    !/[RYSWKMBDHVN]/i.test(text)
  )
    return null;
  return (
    <Offer label="Use IUPAC codes" change={{ iupac: true }}>
      Letters such as N and R now match only themselves.
    </Offer>
  );
}

function WrongEncoding({ searchable, settings, text }: Failed) {
  const findEncoding = useCallback(
    async ({ signal }: Watch) => {
      for (const encoding of Object.keys(ENCODINGS) as Encoding[]) {
        const hits = await searchable.find(
          { name: "", text },
          { ...settings, encoding },
          { signal, limit: 10 },
        );
        if (hits.length > 0) return encoding;
      }
      return undefined;
    },
    [searchable, text, settings],
  );
  const { value: other, isStale } = useAnswer(findEncoding);
  const current = ENCODINGS[settings.encoding];
  if (other && !isStale) {
    return (
      <Offer label={`Read it as ${ENCODINGS[other]}`} change={{ encoding: other }}>
        The file is read as {current}, but it holds the bytes that this has in {ENCODINGS[other]}.
      </Offer>
    );
  }
  if (encode(text.normalize("NFC"), settings.encoding)) return null;
  return (
    <Notice tone="warning">
      The file is read as {current}, which lacks some of these letters. If it is in an encoding that is not
      offered here, save it as UTF-8 and drop it again.
    </Notice>
  );
}

interface OfferProps {
  label: string;
  change: Partial<Settings>;
  children: ComponentChildren;
}

function Offer({ label, change, children }: OfferProps) {
  const accept = (event: Event): void => {
    keepFocusNear(event);
    choose(change);
  };
  return (
    <Notice tone="warning">
      <p>{children}</p>
      <button type="button" onClick={accept}>
        {label}
      </button>
    </Notice>
  );
}

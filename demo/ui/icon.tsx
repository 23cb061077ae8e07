const PATHS = {
  file: "M6 3h8l5 5v13H6zM14 3v5h5",
  picture: "M4 6h9M17 6h3M4 12h3M11 12h9M4 18h16",
  book: "M12 6c-2-2-6-2-9-1v14c3-1 7-1 9 1 2-2 6-2 9-1V5c-3-1-7-1-9 1zm0 0v14",
  helix: "M7 3c0 9 10 9 10 18M17 3c0 9-10 9-10 18M8 6h8M8 18h8",
  search: "M4 10.5a6.5 6.5 0 1 0 13 0 6.5 6.5 0 1 0-13 0M15.5 15.5 20 20",
  sun: "M8 12a4 4 0 1 0 8 0 4 4 0 1 0-8 0M12 3v1.5M12 19.5V21M3 12h1.5M19.5 12H21M5.6 5.6l1 1M17.4 17.4l1 1M5.6 18.4l1-1M17.4 6.6l1-1",
  moon: "M20 14.5A8.5 8.5 0 1 1 9.5 4 7 7 0 0 0 20 14.5z",
  check: "m5 12.5 4.5 4.5L19 7.5",
  close: "m6 6 12 12M18 6 6 18",
  add: "M12 15V4M7.5 8.5 12 4l4.5 4.5M4 15v5h16v-5",
  download: "M12 4v11M7.5 10.5 12 15l4.5-4.5M5 20h14",
  trash: "M4 7h16M9.5 7V4h5v3M6.5 7l1 13h9l1-13",
  transform: "M3 7h4c5 0 5 10 10 10h4M3 17h4c5 0 5-10 10-10h4M18 4l3 3-3 3M18 14l3 3-3 3",
  invert: "M9 4 4 9l5 5M4 9h10.5a5.5 5.5 0 0 1 0 11H10",
  compress: "M4 12h16M12 2v6M9 5.5l3 3 3-3M12 22v-6M9 18.5l3-3 3 3",
  decompress: "M4 12h16M12 8V2.5M9 5l3-3 3 3M12 16v5.5M9 19l3 3 3-3",
  verify: "m12 3 8 3v6c0 4-3 7.5-8 9-5-1.5-8-5-8-9V6zM8.5 12l2.5 2.5 4.5-5",
  warning: "M12 4 2.5 20h19zM12 10v4.5M12 17.3v.1",
  left: "m14.5 6-6 6 6 6",
  right: "m9.5 6 6 6-6 6",
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }) {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}

interface IconButtonProps {
  icon: IconName;
  label: string;
  onClick: (event: MouseEvent) => void;
  /** Looks and reads as disabled, but keeps the focus that it may have. */
  inactive?: boolean;
  /** Whether both clicks of a double click count. */
  repeats?: boolean;
}

export function IconButton({ icon, label, onClick, inactive, repeats }: IconButtonProps) {
  return (
    <button
      type="button"
      class="quiet icon-button"
      aria-label={label}
      title={label}
      aria-disabled={inactive}
      data-repeats={repeats}
      onClick={inactive ? undefined : onClick}
    >
      <Icon name={icon} />
    </button>
  );
}

// Resident memory of a browser's page processes, from Linux's /proc.
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";

/** Empty if the process has ended. */
function readProc(pid, file) {
  try {
    return readFileSync(`/proc/${pid}/${file}`, "latin1");
  } catch {
    return "";
  }
}

const statusField = (pid, field) =>
  Number(readProc(pid, "status").match(new RegExp(`^${field}:\\s*(\\d+)`, "m"))?.[1]);

function isOurDescendant(pid) {
  const parent = statusField(pid, "PPid");
  return parent === process.pid || (parent > 1 && isOurDescendant(parent));
}

/** Chromium's renderers and Firefox's tab processes. Workers run in their page's process. */
function pageProcesses() {
  if (!existsSync("/proc/self/status")) return [];
  const isPage = (pid) => /--type=renderer|-contentproc.*\btab\b/s.test(readProc(pid, "cmdline"));
  return readdirSync("/proc").filter((name) => /^\d+$/.test(name) && isPage(name) && isOurDescendant(name));
}

/**
 * Notes each page process's idle figure and resets the kernel's record of its peak. The function
 * that is returned gives the largest rise since then, in bytes, or NaN where there is no /proc.
 */
export function watchMemory() {
  const watched = pageProcesses().map((pid) => {
    try {
      writeFileSync(`/proc/${pid}/clear_refs`, "5");
    } catch {
      // The peak then includes the browser's start, which can only overstate it.
    }
    return { pid, idle: statusField(pid, "VmRSS") };
  });
  return () => {
    const rises = watched.map(({ pid, idle }) => statusField(pid, "VmHWM") - idle).filter(Number.isFinite);
    return rises.length > 0 ? 1024 * Math.max(...rises) : Number.NaN;
  };
}

// The memory and the activity of the browser's processes, from Linux's /proc.
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";

const QUIET_MILLISECONDS = 200;
/** In the kernel's ticks of 10 ms, for that stretch of time. */
const QUIET_TICKS = 1;
const PEAK_MILLISECONDS = 250;
const LONGEST_WAIT_MILLISECONDS = 10_000;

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

function browserProcesses() {
  if (!existsSync("/proc/self/status")) return [];
  return readdirSync("/proc").filter((name) => /^\d+$/.test(name) && isOurDescendant(name));
}

/** Chromium's renderers, Firefox's tab processes and WebKit's web processes. Workers run in their page's process. */
const isPage = (pid) =>
  /--type=renderer|-contentproc.*\btab\b|WebKitWebProcess/s.test(readProc(pid, "cmdline"));

/** The processor time of the browser so far, in ticks of 10 ms. */
export function busyTicks() {
  let ticks = 0;
  for (const pid of browserProcesses()) {
    const [user = 0, system = 0] = readProc(pid, "stat").split(") ").at(-1).split(" ").slice(11, 13);
    ticks += Number(user) + Number(system);
  }
  return ticks;
}

/** A browser that has just started keeps the cores busy for a while. This waits that out. */
export async function untilQuiet() {
  for (let waited = 0; waited < LONGEST_WAIT_MILLISECONDS; waited += QUIET_MILLISECONDS) {
    const before = busyTicks();
    await sleep(QUIET_MILLISECONDS);
    if (Math.abs(busyTicks() - before) <= QUIET_TICKS) return;
  }
}

/**
 * Notes each page process's idle figure and resets the kernel's record of its peak. The function
 * that is returned gives the largest rise since then, in bytes, or NaN where there is no /proc.
 */
export function watchMemory() {
  const watched = browserProcesses()
    .filter(isPage)
    .map((pid) => {
      try {
        writeFileSync(`/proc/${pid}/clear_refs`, "5");
      } catch {
        // The peak then includes the browser's start, which can only overstate it.
      }
      return { pid, idle: statusField(pid, "VmRSS") };
    });
  // The record is sometimes reset in mid-call, as by Chromium's own metrics, so it is read all along.
  let largest = Number.NEGATIVE_INFINITY;
  const read = () => {
    const rises = watched.map(({ pid, idle }) => statusField(pid, "VmHWM") - idle);
    largest = Math.max(largest, ...rises.filter(Number.isFinite));
  };
  const timer = setInterval(read, PEAK_MILLISECONDS).unref();
  return () => {
    clearInterval(timer);
    read();
    return Number.isFinite(largest) ? 1024 * largest : Number.NaN;
  };
}

import { pickSkewed, type Random } from "./random.ts";

/** Each `{key}` in a choice stands for one of that key's choices. */
const DIARY: Record<string, string> = {
  sentence:
    "{When} {who} {saw} {thing} {where}.|The wind was {wind}, and the sea {sea}.|{When} we {did}, while {who} {idled}.|" +
    "We {did} and {did}.|Nobody but {who} believed that there was {thing} {where}.|{When} the wind turned {wind}, so we {did}.",
  When: "At dawn|Before noon|In the night|After supper|Towards evening|At the change of the watch|Soon after the rain",
  who: "the captain|the cook|the mate|our navigator|the youngest sailor|the carpenter|the ship’s cat|the doctor",
  saw: "saw|sighted|reported|dreamed of|pointed at|sketched|asked about",
  thing:
    "a {look} island|a {look} whale|a {look} lighthouse|a {look} sail|a crate of bananas|a {look} cloud|an albatross",
  look: "small|grey|distant|lonely|silver|crooked|sleeping|green",
  where: "to the north|off the bow|in our wake|beyond the reef|to the south|under the moon|in the fog",
  wind: "fresh|light|cold|westerly|warm|fickle|fierce",
  sea: "calm|rough|dark|full of stars|as flat as glass|white with foam",
  did: "mended the sails|scrubbed the deck|counted the biscuits|changed our course|took a sounding|sang a round|dropped the anchor",
  idled: "slept|read the charts|peeled potatoes|wrote letters home|played the fiddle|watched the horizon",
};

function expand(random: Random, template: string): string {
  return template.replace(/\{(\w+)\}/g, (_, key) =>
    expand(random, pickSkewed(random, DIARY[key].split("|"))),
  );
}

export function diary(random: Random): string[] {
  return Array.from({ length: 4000 }, (_, day) => {
    const sentences = Array.from({ length: 3 + random(5) }, () => expand(random, "{sentence}"));
    return `Day ${day + 1}. ${sentences.join(" ")}\n`;
  });
}

export function serverLog(random: Random): string[] {
  const paths = ["/", "/search", "/api/items", "/styles.css", "/api/basket", "/login", "/images/logo.svg"];
  let time = Date.UTC(2024, 1, 29);
  return Array.from({ length: 50_000 }, () => {
    time += random(900);
    const method = pickSkewed(random, ["GET", "GET", "POST", "PUT"]);
    const status = pickSkewed(random, [200, 200, 200, 304, 404, 500]);
    const request = `${method} ${pickSkewed(random, paths)} status=${status} took=${1 + random(1 + random(300))}ms`;
    return `${new Date(time).toISOString()} 192.0.2.${random(1 + random(255))} ${request}\n`;
  });
}

export function fibonacciWord(): string[] {
  let [shorter, longer] = ["a", "ab"];
  while (longer.length < 1_000_000) [shorter, longer] = [longer, longer + shorter];
  return [longer];
}

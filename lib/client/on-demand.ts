// The code that only the store, indexes, `identify` and `estimate` need. `bbwt` holds it from the start, so that it
// works offline. `bbwt/client` loads it when it is first used, so nothing else in the client may import it.

export { estimate } from "./api/estimate.ts";
export { openSequenceIndex } from "./search/sequence-index.ts";
export { openTextIndex } from "./search/text-index.ts";
export { identify } from "./sources/identify.ts";
export { StoreSession } from "./store/store-session.ts";

import { defineConfig, type Plugin } from "vite";
import { VitePWA } from "vite-plugin-pwa";

/** Has the browser refuse every other origin. Only in a build: the dev server needs inline styles. */
const sameOriginOnly: Plugin = {
  name: "same-origin-only",
  apply: "build",
  transformIndexHtml: () => [
    {
      tag: "meta",
      attrs: {
        "http-equiv": "Content-Security-Policy",
        content:
          "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; worker-src 'self' blob:; base-uri 'none'; form-action 'none'",
      },
    },
  ],
};

export default defineConfig({
  root: "demo",
  // Relative addresses let the build live under any path.
  base: "./",
  build: {
    target: "es2022",
    // The first versions with light-dark().
    cssTarget: ["chrome123", "firefox120", "safari17.5"],
    assetsInlineLimit: 0,
  },
  plugins: [
    sameOriginOnly,
    VitePWA({
      // An update waits for a click, because a reload would end running jobs.
      registerType: "prompt",
      injectRegister: false,
      includeManifestIcons: false,
      workbox: { globPatterns: ["**/*.{html,js,css,svg,png,woff2}"], clientsClaim: true },
      manifest: {
        name: "bbwt: the bijective Burrows-Wheeler transform",
        short_name: "bbwt",
        description: "Transform, compress and search your own files, offline.",
        theme_color: "#f6f4ee",
        background_color: "#f6f4ee",
        icons: [
          { src: "icon.svg", sizes: "any", type: "image/svg+xml" },
          { src: "icon-192.png", sizes: "192x192", type: "image/png" },
          { src: "icon-512.png", sizes: "512x512", type: "image/png" },
        ],
      },
    }),
  ],
});

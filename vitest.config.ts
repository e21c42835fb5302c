import { defineConfig } from "vitest/config"

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    // Loading the application anew for each file would take longer than the tests do.
    isolate: false,
    // Tests often wait, so each core takes a file. Those that share one SPARQL server must take turns.
    maxWorkers: process.env.VIRTUOSO_URL ? 1 : "100%",
    minWorkers: 1,
    setupFiles: ["test/support/seed.ts", "test/support/testers.ts"],
    // The git configuration of whoever runs the tests must not decide which files load.
    env: { GIT_CONFIG_GLOBAL: "/dev/null", GIT_CONFIG_NOSYSTEM: "1" },
    testTimeout: 120_000,
    hookTimeout: 120_000
  }
})

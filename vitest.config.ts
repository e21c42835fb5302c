import { defineConfig } from "vitest/config"

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    // Loading the application anew for each file would take longer than the tests do.
    isolate: false,
    setupFiles: ["test/support/seed.ts", "test/support/testers.ts"],
    // The git configuration of whoever runs the tests must not decide which files load.
    env: { GIT_CONFIG_GLOBAL: "/dev/null", GIT_CONFIG_NOSYSTEM: "1" },
    testTimeout: 120_000,
    hookTimeout: 120_000
  }
})

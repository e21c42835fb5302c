import { defineConfig } from "vitest/config"

// These need Linux and a C compiler, so `npm test` leaves them out.
export default defineConfig({ test: { include: ["test/races/*.race.ts"], testTimeout: 120_000 } })

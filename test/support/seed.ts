import * as FastCheck from "effect/FastCheck"

FastCheck.configureGlobal({ seed: Number(process.env.TEST_SEED ?? 20261221) })

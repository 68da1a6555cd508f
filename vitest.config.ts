import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.{ts,js}"],
    maxWorkers: "100%",
    // Tests wait for C compilers on machines of any speed. The limits only catch a hang.
    testTimeout: 600_000,
    hookTimeout: 600_000,
  },
});

// tslab's kernel, without the TypeScript compiler until a cell needs it: that takes longer to load than all else.
import { deferred, loadWithStandIns, type StandIn } from "../../display/deferred";

type Metadata = typeof import("tslab/dist/metadata");

/** A cell's metadata stands in a doc comment, which few cells have. */
const metadata: StandIn = (load): Metadata => ({
  getCodeMetadata: (source) => (source.includes("/**") ? (load() as Metadata).getCodeMetadata(source) : {}),
});

export const { createExecutor, JupyterHandlerImpl, ZmqServer } = loadWithStandIns(
  { "./converter": deferred, "./metadata": metadata },
  () => ({
    ...(require("tslab/dist/executor") as typeof import("tslab/dist/executor")),
    ...(require("tslab/dist/jupyter") as typeof import("tslab/dist/jupyter")),
  }),
);

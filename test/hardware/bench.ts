/** Runs emitted Verilog in iverilog. The bench shares nothing with the compiler, and plays a list of steps. */
import { expect } from "vitest";
import { compile } from "../../compiler/index.ts";
import { fileEnding, runTool, workspace } from "../support/workspace.ts";

const BUS = `
  reg [31:0] address = 0, value = 0;
  reg [3:0] strobes = 0;
  reg aw = 0, w = 0, ar = 0, b_ready = 0, r_ready = 0;
  wire aw_ready, w_ready, ar_ready, b_valid, r_valid;
  wire [1:0] b_answer;
  wire [31:0] r_data;
  reg aw_took, w_took, ar_took, answered;
  always @(posedge aclk) begin
    aw_took = aw && aw_ready; w_took = w && w_ready; ar_took = ar && ar_ready;
    answered = (b_valid && b_ready) || (r_valid && r_ready);
    if (b_valid && b_ready) $display("answer %0d", b_answer);
    if (r_valid && r_ready) $display("read %0d", $signed(r_data));
  end
  // The address and the data come in either order, and the answer has to wait.
  task access(input is_write, input [31:0] to, input [31:0] word, input [3:0] bytes);
    reg aw_due, w_due, ar_due;
    begin
      address = to; value = word; strobes = bytes; answered = 0;
      aw_due = is_write; w_due = is_write; ar_due = !is_write;
      while (!answered) begin
        aw = aw_due && (aw || draw(50)); w = w_due && (w || draw(50)); ar = ar_due;
        b_ready = draw(50); r_ready = draw(50);
        tick;
        if (aw_took) aw_due = 0;
        if (w_took) w_due = 0;
        if (ar_took) ar_due = 0;
      end
      aw = 0; w = 0; ar = 0;
    end
  endtask`;

const BUS_PORTS = `.s_axi_awaddr(address), .s_axi_awvalid(aw), .s_axi_awready(aw_ready), .s_axi_wdata(value),
    .s_axi_wstrb(strobes), .s_axi_wvalid(w), .s_axi_wready(w_ready), .s_axi_bresp(b_answer), .s_axi_bvalid(b_valid),
    .s_axi_bready(b_ready), .s_axi_araddr(address), .s_axi_arvalid(ar), .s_axi_arready(ar_ready), .s_axi_rdata(r_data),
    .s_axi_rvalid(r_valid), .s_axi_rready(r_ready),`;

const benchOf = (name, bits, beats, hasBus, steps) => `module bench;
  reg aclk = 0, aresetn = 0, s_valid = 0, m_ready = 0, took = 0, held = 0;
  reg [${bits - 1}:0] beats [0:${beats}], s_data, last;
  wire [${bits - 1}:0] m_data;
  wire s_ready, m_valid;
  integer sent = 0, clocks = 0, stalls = 0, seed = 1;
  function draw(input integer percent); draw = $unsigned($random(seed)) % 100 < percent; endfunction
  ${hasBus ? BUS : ""}
  ${name} device(.aclk(aclk), .aresetn(aresetn), ${hasBus ? BUS_PORTS : ""}
    .s_axis_tdata(s_data), .s_axis_tvalid(s_valid), .s_axis_tready(s_ready),
    .m_axis_tdata(m_data), .m_axis_tvalid(m_valid), .m_axis_tready(m_ready));
  task tick; begin
    m_ready = !draw(stalls);
    s_data = s_valid ? beats[sent] : 'bx;
    #4 took = s_valid && s_ready;
    if (aresetn && (m_valid === 1'bx || s_ready === 1'bx)) $display("fault a handshake is unknown");
    if (aresetn && held && (!m_valid || m_data !== last)) $display("fault a waiting beat changes");
    if (aresetn && m_valid && m_ready) $display("beat %h %0d", m_data, clocks);
    held = aresetn && m_valid && !m_ready; last = m_data;
    #1 aclk = 1;
    #5 aclk = 0;
    if (took) begin sent = sent + 1; s_valid = 0; end
    clocks = clocks + 1;
    if (clocks > ${20 * beats + 100 * steps.length}) begin $display("fault it hangs"); $finish; end
  end endtask
  task send(input integer last); while (sent < last) begin s_valid = s_valid || !draw(stalls); tick; end endtask
  task reset; begin aresetn = 0; tick; aresetn = 1; $display("reset %0d", clocks); end endtask
  initial begin
    $readmemh("in.hex", beats);
    reset;
    ${steps.join("\n    ")}
    stalls = 0; repeat (4) tick;
    $finish;
  end
endmodule
`;

/** A folder with the Verilog of a spec, and what else was asked for. */
export function emitted(spec, options = {}) {
  const { files } = compile(spec, { emit: ["verilog"], ...options });
  return { files, name: fileEnding(files, ".v").name.slice(0, -2), folder: workspace(files) };
}

export async function lint({ folder, name }) {
  expect(await runTool(folder, "verilator", ["--lint-only", "-Wall", `${name}.v`])).toBe("");
}

const hex = (word) => (word & 0xffff).toString(16).padStart(4, "0");

/**
 * A step is `{send, stalls}`, with words and the percentage of clocks in which each side stalls, `{reset}`, `{read}` with an
 * address, or `{write, value, bytes}`. Gives a run for each reset: the words out, the clock of each beat, and what the bus said.
 */
export async function simulate({ files, name }, wordsPerBeat, steps) {
  const beats = [];
  const lines = steps.map(({ send, stalls = 30, read, write, value, bytes = 15 }) => {
    if (read !== undefined) return `access(0, ${read}, 0, 0);`;
    if (write !== undefined) return `access(1, ${write}, 32'd${value >>> 0}, ${bytes});`;
    if (!send) return "reset;";
    for (let k = 0; k < send.length; k += wordsPerBeat)
      beats.push(
        send
          .slice(k, k + wordsPerBeat)
          .map(hex)
          .toReversed()
          .join(""),
      );
    return `stalls = ${stalls}; send(${beats.length});`;
  });
  const module = fileEnding(files, `${name}.v`);
  const bench = benchOf(name, 16 * wordsPerBeat, beats.length, module.content.includes("s_axi_"), lines);
  const folder = workspace([
    module,
    { name: "bench.v", content: bench },
    { name: "in.hex", content: [...beats, 0].join("\n") },
  ]);
  await runTool(folder, "iverilog", ["-g2005", "-s", "bench", "-o", "bench", "bench.v", module.name]);
  const runs = [];
  for (const line of (await runTool(folder, "vvp", ["-n", "bench"])).split("\n")) {
    const [kind, text, clock] = line.split(" ");
    const run = runs.at(-1);
    if (kind === "fault") expect.fail(`${name}: ${line}`);
    if (kind === "reset") runs.push({ start: Number(text), words: [], clocks: [], reads: [], answers: [] });
    if (kind === "read") run.reads.push(Number(text));
    if (kind === "answer") run.answers.push(Number(text));
    if (kind !== "beat") continue;
    expect(text, `${name}: beat ${run.clocks.length}`).toMatch(/^[\da-f]+$/);
    run.words.push(
      ...text
        .match(/.{4}/g)
        .toReversed()
        .map((word) => (parseInt(word, 16) << 16) >> 16),
    );
    run.clocks.push(Number(clock) - run.start);
  }
  return runs;
}

/** What the software model makes of these words. */
export function respond(model, words) {
  const samples = Int16Array.from(words);
  model.process(samples, samples);
  return [...samples];
}

import { describe, expect, it } from "vitest";
import { requireReplayable } from "../../src/logs/replayable.js";
import { brief, read, skippedLines, workbook } from "../support/logs.js";

/** Three moments in which cell 22 takes over from cell 11. */
const MOMENTS = [
  { second: 0, serving: [11, -80], other: [22, -90] },
  { second: 1, serving: [11, -86], other: [22, -84] },
  { second: 2, serving: [22, -81], other: [11, -89] },
];
const wide = (header, row) => [
  header,
  ...MOMENTS.map(({ second, serving, other }) => row(second, ...serving, ...other)),
];
const long = (header, row) => [
  header,
  ...MOMENTS.flatMap(({ second, serving, other }) => [
    row(second, ...serving, true, serving[0]),
    row(second, ...other, false, serving[0]),
  ]),
];
const plain = (t, a, p, b, q) => `${t},${a},${p},${b},${q}`;
const sorted = (log) =>
  brief(log).map((line) =>
    line
      .replace(/\b1850\//g, "")
      .split(" ")
      .sort()
      .join(" "),
  );
const WANTED = ["0: 11*=-80 22=-90", "11*=-86 1: 22=-84", "11=-89 22*=-81 2:"];

describe("exports of other tools open without options", () => {
  it.each([
    ...[
      "time,serving_pci,serving_rsrp,neighbor1_pci,neighbor1_rsrp",
      "Elapsed (s),PCell PCI,PCell RSRP [dBm],NCell 1 PCI,NCell 1 RSRP [dBm]",
      "t,srvPci,srvRsrp,nbrPci_0,nbrRsrp_0",
      "TIMESTAMP,SERVINGPCI,SERVINGRSRP,NEIGHBOURPCI1,NEIGHBOURRSRP1",
      "Time,PCI,RSRP,N1_PCI,N1_RSRP",
      "Time,PCI,RSRP,PCI,RSRP",
      "Time,PCI,RSRP,PCI.1,RSRP.1",
      "Time,SC_PCI,SC_RSRP,NC_PCI_1,NC_RSRP_1",
      "Time,SCell PCI,SCell RSRP,NCell1 PCI,NCell1 RSRP",
      "Time,LTE_UE_PCI,LTE_UE_RSRP,LTE_UE_Nbr_PCI_0,LTE_UE_Nbr_RSRP_0",
      "Time,5G KPI PCell RF Serving PCI,5G KPI PCell RF Serving SS-RSRP [dBm],5G KPI PCell RF Neighbor Top1 PCI,5G KPI PCell RF Neighbor Top1 SS-RSRP [dBm]",
      "Time,LTE Serving Cell PhyCellId,LTE Serving Cell L3 Filtered RSRP,LTE Detected Cell PhyCellId[1],LTE Detected Cell RSRP[1]",
      "time_sec,cell_id,signal_strength,neighbour_cell_id,neighbour_signal_strength",
      "Time,Serving CI,RxLev Sub,Adj1 CI,Adj1 RxLev",
      "Time,Active Set PSC,Active Set RSCP,Monitored Set SC 1,Monitored Set RSCP 1",
      "Time,Serving Cell,Serving RSRP,Best Neighbour,Best Neighbour RSRP",
      "Time,source_cell,source_rsrp,target_cell,target_rsrp",
      "Time,Serving PCI,Serving RSRP,1st Neighbor PCI,1st Neighbor RSRP",
      "Time,Serving PCI,Serving RSRP,Neighbour A PCI,Neighbour A RSRP",
      "Zeit,Zelle,Pegel,Nachbar 1 Zelle,Nachbar 1 Pegel",
      "# time,pci,rsrp,n1_pci,n1_rsrp",
    ].map((header) => [header, wide(header, plain)]),
    [
      "neighbours first",
      wide(
        "nb1_rsrq,nb1_rsrp,nb1_pci,battery level,tx power,rssi,rsrp,pci,time",
        (t, a, p, b, q) => `-12,${q},${b},80,-30,-55,${p},${a},${t}`,
      ),
    ],
    [
      "a secondary carrier",
      wide("Time,SCC1 PCI,SCC1 RSRP,PCI,RSRP,N1 PCI,N1 RSRP", (t, ...rest) => `${t},99,-70,${rest}`),
    ],
    [
      "antenna branches",
      wide("Time,RSRP Rx0,RSRP Rx1,PCI,RSRP,N1 PCI,N1 RSRP", (t, ...rest) => `${t},-70,-71,${rest}`),
    ],
    [
      "two systems",
      wide("Time,NR PCI,NR SS-RSRP,LTE PCI,LTE RSRP,LTE N1 PCI,LTE N1 RSRP", (t, ...rest) => `${t},500,-70,${rest}`),
    ],
    [
      "a state that is no mark of a cell",
      wide("Time,Connected,Source,PCI,RSRP,N1 PCI,N1 RSRP", (t, ...rest) => `${t},1,gps,${rest}`),
    ],
    ["a header in two rows", [",Serving,,Neighbour 1,", ...wide("Time,PCI,RSRP,PCI,RSRP", plain)]],
    [
      "a header in two rows, neighbours first",
      [",Neighbour 1,,Serving,", ...wide("Time,PCI,RSRP,PCI,RSRP", (t, a, p, b, q) => plain(t, b, q, a, p))],
    ],
    [
      "a ranked list and the serving cell's name",
      wide("time,serving_pci,pci_1,rsrp_1,pci_2,rsrp_2", (t, a, p, b, q) => `${t},${a},${b},${q},${a},${p}`),
    ],
    [
      "a column for each cell",
      wide("time,serving,RSRP_11,RSRP_22", (t, a, p, _, q) => `${t},${a},${a === 11 ? [p, q] : [q, p]}`),
    ],
    [
      "columns named by their cell alone",
      wide("time,11,22,serving cell", (t, a, p, _, q) => `${t},${a === 11 ? [p, q] : [q, p]},${a}`),
    ],
    [
      "columns aligned with spaces",
      wide("time   pci  rsrp  n1_pci  n1_rsrp", (...values) => `  ${values.join("    ")}`),
    ],
    ["every line in quotes", wide('"time,pci,rsrp,n1_pci,n1_rsrp"', (...values) => `"${values}"`)],
    ["one row for each neighbour", wide("time;serving_pci;serving_rsrp;pci;rsrp", (...values) => values.join(";"))],
    ["a flag", long("ts,earfcn,pci,rsrp,is_serving", (t, id, level, serves) => `${t},1850,${id},${level},${serves}`)],
    [
      "a flag for neighbours",
      long("ts,pci,rsrp,isNeighbor", (t, id, level, serves) => `${t},${id},${level},${serves ? "N" : "Y"}`),
    ],
    [
      "a cell type",
      long(
        "Time,Network Type,Cell Type,PCI,RSRP",
        (t, id, level, serves) => `${t},LTE,${serves ? "Serving" : "Intra-freq neighbor"},${id},${level}`,
      ),
    ],
    ["a mark", long("time,cell,dBm,registered", (t, id, level, serves) => `${t},${id},${level},${serves ? "x" : ""}`)],
    [
      "the serving cell's name",
      long("time,ueId,servingCellId,cellId,rsrp", (t, id, level, _, serving) => `${t},4,${serving},${id},${level}`),
    ],
    [
      "our columns with the serving cell's name",
      long("time_s,cell,level_dbm,serving", (t, id, level, _, serving) => `${t},${id},${level},${serving}`),
    ],
    [
      "ns-3's trace",
      long("% time\tcellId\tIMSI\tRNTI\trsrp\tservingCell", (t, id, level, serves) =>
        [t, id, 1, 1, level, Number(serves)].join("\t"),
      ),
    ],
    [
      "rows a few milliseconds apart",
      long(
        "time_ms,pci,rsrp,serving",
        (t, id, level, serves) => `${1000 * t + (serves ? 0 : 4)},${id},${level},${Number(serves)}`,
      ),
    ],
    [
      "JSON with a serving cell and neighbours",
      wide("", (t, a, p, b, q) =>
        JSON.stringify({ t, serving: { pci: a, rsrp: p }, neighbors: [{ pci: b, rsrp: q }] }),
      ),
    ],
    [
      "JSON with levels by cell",
      wide("", (t, a, p, b, q) => JSON.stringify({ timeS: t, serving: a, levelsDbm: { [a]: p, [b]: q } })),
    ],
    [
      "JSON with one cell a line",
      long("", (t, id, level, serves) => JSON.stringify({ time: t, pci: id, rsrp: level, serving: serves })),
    ],
    [
      "a JSON array",
      JSON.stringify(
        MOMENTS.map(({ second, serving, other }) => ({
          time: second,
          note: '}"',
          servingPci: serving[0],
          cells: [serving, other].map(([pci, rsrp]) => ({ pci, rsrp })),
        })),
        null,
        2,
      ),
    ],
  ])("%s", async (_, lines) => {
    expect(sorted(await read(lines))).toEqual(WANTED);
  });

  it.each([
    "Intra Nbr1 PCI,Intra Nbr1 RSRP,Inter Nbr1 PCI,Inter Nbr1 RSRP",
    "Neighbour A PCI,Neighbour B PCI,Neighbour A RSRP,Neighbour B RSRP",
  ])("tells apart neighbours without numbers of their own: %s", async (names) => {
    const neighbours = names.startsWith("Intra") ? "2,-90,3,-95" : "2,3,-90,-95";
    expect(brief(await read([`recorded_at,pci,rsrp,${names}`, `2024-05-31 10:00:00,1,-80,${neighbours}`]))).toEqual([
      "0: 1*=-80 2=-90 3=-95",
    ]);
  });

  it("unpacks lists of neighbours in one field", async () => {
    const log = await read([
      "time,pci,rsrp,detected pci,detected rsrp",
      '0,1,-80,"2, 3","-90.5, -91"',
      "1,1,-81,3;2,-92;-93",
      "2,1,-82,2,-94",
    ]);
    expect(brief(log)).toEqual(["0: 1*=-80 2=-90.5 3=-91", "1: 1*=-81 3=-92 2=-93", "2: 1*=-82 2=-94"]);
  });

  it("joins the serving cell and its neighbours from rows of their own", async () => {
    const log = await read(["time,pci,rsrp,n1 pci,n1 rsrp", "0,1,-80,,", "0.02,,,2,-90", "1,1,-81,,", "1.02,,,2,-91"]);
    expect(brief(log)).toEqual(["0: 1*=-80 2=-90", "1: 1*=-81 2=-91"]);
  });

  it("reads dates and times as a workbook stores them, and says which sheets it left", async () => {
    const rows = wide(["Date", "Time", "PCI", "RSRP", "N1 PCI", "N1 RSRP"], (t, ...rest) => [
      { serial: 45_443 },
      { serial: (36_000 + t) / 86_400 },
      ...rest,
    ]);
    const book = workbook({ Morning: rows, Evening: rows.slice(0, 2) });
    const log = await read(book);
    expect(sorted(log)).toEqual(WANTED);
    expect(log.traces[0].epochS).toBe(Date.UTC(2024, 4, 31, 10) / 1000);
    expect(log.warnings).toEqual([expect.stringMatching(/not "Evening".*--sheet/)]);
    expect(brief(await read(book, { sheet: "evening" }))).toHaveLength(1);
    await expect(read(book, { sheet: "Evenin" })).rejects.toThrow(/Did you mean "Evening"/);
  });
});

describe("columns that are not recognised", () => {
  const lines = wide("wann,wer,wie,andere 1,stark 1", plain);
  const columns = { time: "wann", cell: "wer", level: "wie", neighbourCell: "andere *", neighbourLevel: "stark *" };

  it("are listed, with the options to pass", async () => {
    await expect(read(lines)).rejects.toThrow(
      /line 1: .*"wann", "wer", "wie", "andere 1", "stark 1".*--column time=.*--log-options/s,
    );
  });

  it("can be named", async () => {
    expect(sorted(await read(lines, { columns }))).toEqual(WANTED);
    await expect(read(lines, { columns: { ...columns, level: "wiee" } })).rejects.toThrow(/Did you mean "wie"/);
  });

  it("can overrule those that are", async () => {
    const both = wide("time,pci,rsrp,n1 pci,n1 rsrp,rssi", (...values) => `${values},-55`);
    expect(brief(await read(both, { columns: { level: "RSSI" } }))[0]).toBe("0: 11*=-55 22=-90");
  });
});

describe("what is left out", () => {
  it("is counted by cause, with its lines", async () => {
    const log = await read(
      [
        "A title",
        "time,pci,rsrp,n1 pci,n1 rsrp,lat,lon",
        "0,1,-80,2,-90,48,11",
        "soon,1,-80,2,-90,48,11",
        "2,1,-80,2,weak,48,11",
        "3,1,-80,,-90,48,11",
        "4,1,-80,2,2300,48,11",
        "5,1,-80,2,-90,48,11,7",
        '6,1,"-80,2,-90,48,11',
        "7,1,-80,2,0,480,11",
        "#8,1,-80,2,-90,48,11",
        "9,,,2,-90,48,11",
        "10,1,-8",
      ].join("\n"),
    );
    expect(brief(log)).toEqual(["0: 1*=-80 2=-90", "2: 1*=-80", "3: 1*=-80", "4: 1*=-80", "7: 1*=-80"]);
    expect(skippedLines(log)).toEqual({
      "lines above the header": [1],
      "rows without a readable time": [4],
      "levels that are not numbers": [5],
      "levels without the identity of their cell": [6],
      "neighbour lists with an impossible level, as when other fields have spilled into them": [7],
      "rows with more fields than the header": [8],
      "rows with a quote that is never closed": [9],
      "levels of 0, which stands for no value": [10],
      "positions that are not in degrees on the globe": [10],
      "rows that are commented out": [11],
      "rows with neighbours but no serving cell": [12],
      "lines cut off by the end of the file": [13],
    });
  });

  it.each([
    ["", /the file is empty/i],
    ["time_s,cell,level_dbm,serving\n", /header but no rows/],
    ["time_s,cell,level_dbm,serving\n0,A,NaN,1\n", /no measurement.*line 2/],
    [Uint8Array.from({ length: 900 }, (_, at) => (at * 37) % 251), /binary/],
  ])("refuses a file without measurements (%#)", async (content, message) => {
    await expect(read(content)).rejects.toThrow(message);
  });

  it("refuses a second table whose columns would be misread", async () => {
    await expect(read(["time,pci,rsrp", "0,1,-80", "pci,time,rsrp", "1,5,-81"])).rejects.toThrow(
      /line 3: A second header/,
    );
  });

  it("decides whether a log can be replayed", async () => {
    const refusal = async (lines) => requireReplayable(await read(lines));
    await expect(refusal(["time,pci,rsrp", "0,1,-80", "1,2,-81", "1,3,-82"])).rejects.toThrow(
      /no neighbour measurements/,
    );
    await expect(refusal(["time_s,cell,level_dbm,serving", "0,A,-80,1", "1,B,-81,1"])).rejects.toThrow(
      /no neighbour measurements/,
    );
    await expect(refusal(["time,pci,rsrp,neighbour rsrp", "0,1,-80,-90"])).rejects.toThrow(/identity/);
    await expect(refusal(wide("time,pci,rsrp,n1 pci,n1 rsrp", plain))).resolves.toBeUndefined();
  });
});

describe("levels that are not negative", () => {
  const shifted = (change, header = "time,pci,rsrp,n1 pci,n1 rsrp") =>
    wide(header, (t, a, p, b, q) => plain(t, a, change(p, true), b, change(q, false)));

  it.each([
    ["lte-index", (level) => level + 141],
    ["nr-index", (level) => level + 157],
    ["gsm-rxlev", (level) => level + 111],
    ["negated-dbm", (level) => -level],
  ])("need their unit where it may be %s", async (levelUnit, change) => {
    await expect(read(shifted(change))).rejects.toThrow(/line 2: .*index.*--level-unit/);
    expect(sorted(await read(shifted(change), { levelUnit }))).toEqual(WANTED);
  });

  it("are dBm without the sign where the header or the serving cell shows it", async () => {
    const inDbm = "time,pci,rsrp (dBm),n1 pci,n1 rsrp (dBm)";
    for (const lines of [shifted((level) => -level, inDbm), shifted((level, serves) => (serves ? level : -level))]) {
      const log = await read(lines);
      expect([sorted(log), log.warnings.length]).toEqual([WANTED, 1]);
    }
    await expect(read(shifted((level) => level + 141, inDbm))).rejects.toThrow(/--level-unit/);
  });
});

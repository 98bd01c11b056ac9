// Writes one made-up drive in each format that is read, without any of the product's code. The benchmark uses it too.

export const START_S = Date.UTC(2024, 4, 31, 23, 59, 40) / 1000;
export const IMEI = "490154203237518";
export const IMSI = "001010123456789";

/** Samples a second apart that cross midnight. The first cell of each is the serving one. */
export function* madeUpDrive(seed, count) {
  let state = seed >>> 0;
  const below = (limit) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
  const pcis = [0, 1, 17, 101, 256, 503];
  let serving = below(6);
  for (let second = 0; second < count; second++) {
    if (below(5) === 0) serving = below(6);
    const others = pcis.filter((_, at) => at !== serving && (below(2) === 0 || at === (serving + 1) % 6));
    if (below(2) === 0) others.reverse();
    const cells = [pcis[serving], ...others.slice(0, 3)].map((pci, at) => ({
      pci,
      channel: pci > 200 ? 6300 : 1850,
      level: -(at === 0 ? 700 : 850) / 10 - below(60) / 2,
    }));
    const [latitude, longitude] = [(48_137_154 + (second % 1e4) * 7) / 1e6, (11_576_124 + (second % 1e4) * 9) / 1e6];
    yield { second, cells, latitude, longitude, sinr: below(60) / 2 - 5 };
  }
}

const iso = ({ second }) => new Date((START_S + second) * 1000).toISOString();
const clock = (sample) => iso(sample).slice(11, 23);
const slots = (sample, write, blank) => [1, 2, 3].flatMap((at) => (sample.cells[at] ? write(sample.cells[at]) : blank));
const numbered = (...names) => [1, 2, 3].flatMap((at) => names.map((name) => name.replace("#", at)));
const withChannel = ({ channel, pci }) => `${channel}/${pci}`;
const byPci = ({ pci }) => `${pci}`;

/** `id` is the name that a cell should get, and `has` what the format holds besides cells and levels. */
export const WRITERS = {
  own: {
    format: "Hysteron CSV",
    file: "drive.csv",
    id: byPci,
    has: [],
    head: () => ["time_s,cell,level_dbm,serving"],
    rows: (s) => s.cells.map((cell, at) => `${s.second},${cell.pci},${cell.level},${at === 0 ? 1 : 0}`),
  },
  nemo: {
    format: "Nemo Outdoor",
    file: "drive.nmf",
    id: withChannel,
    has: ["position", "sinr", "date"],
    head: () => [
      '#PRODUCT,,,"NEMO OUTDOOR","8.0"',
      `#EI,,,"${IMEI}"`,
      `#SI,,,"${IMSI}"`,
      '#START,23:59:39.500,,"31.5.2024"',
    ],
    rows: (s) => [
      `GPS,${clock(s)},,${s.longitude},${s.latitude},520,0,1,9,12`,
      `CELLMEAS,${clock(s)},,7,0,${s.cells.length},9,${s.cells.map((cell, at) => `${at === 0 ? 0 : 2},70003,${cell.channel},${cell.pci},-60.0,${cell.level.toFixed(1)},-11.0,,`)}`,
      `CI,${clock(s)},,7,2,${s.sinr},0,1,2,${s.sinr - 1},0`,
      `TXPC,${clock(s)},,7,12.5,3.0`,
    ],
  },
  gNetTrack: {
    format: "G-NetTrack",
    file: "drive.txt",
    id: withChannel,
    has: ["position", "sinr", "date"],
    head: () => [
      [
        ..."Timestamp Longitude Latitude Operatorname Node CellID LAC Level Qual SNR LTERSSI ARFCN PSC IMEI EVENT IMSI".split(
          " ",
        ),
        ...numbered("NTech#", "NCellid#", "NLAC#", "NCell#", "NARFCN#", "NRxLev#", "NQual#"),
        "",
      ].join("\t"),
    ],
    rows: (s) => {
      const time = iso(s).slice(0, 19).replace("T", "_").replace(/[-:]/g, ".");
      const [{ level, channel, pci }] = s.cells;
      const own = [
        time,
        s.longitude,
        s.latitude,
        "Testnet",
        4711,
        pci % 7,
        99,
        level,
        -9,
        s.sinr,
        -61,
        channel,
        pci,
        IMEI,
        "PERIODIC",
        IMSI,
      ];
      return [
        [...own, ...slots(s, (cell) => ["4G", "0-0", 0, cell.pci, cell.channel, cell.level, -14], []), ""].join("\t"),
      ];
    },
  },
  networkSurvey: {
    format: "Network Survey",
    file: "lte.csv",
    id: withChannel,
    has: ["position", "sinr", "date"],
    head: () => [
      "# Created by Network Survey version=1.30",
      "# CSV Version=0.4.0",
      "deviceTime,latitude,longitude,altitude,speed,accuracy,missionId,recordNumber,groupNumber,mcc,mnc,tac,eci,earfcn,pci,rsrp,rsrq,ta,servingCell,lteBandwidth,provider,signalStrength,cqi,slot,snr,deviceSerialNumber,locationAge",
    ],
    rows: (s) =>
      s.cells.map((cell, at) => {
        // Each row is stamped as it is written, here in the zone UTC+2.
        const time = new Date((START_S + s.second + 7200) * 1000 + 3 * at).toISOString().replace("Z", "+02:00");
        const network = at === 0 ? `1,1,99,${1_206_016 + cell.pci}` : ",,,";
        return `${time},${s.latitude},${s.longitude},520,12,4,NS ${IMEI} 20240531,${4 * s.second + at},${s.second + 1},${network},${cell.channel},${cell.pci},${cell.level},-11.0,,${at === 0},MHZ_20,Testnet,-61,,0,${at === 0 ? s.sinr : ""},${IMEI},`;
      }),
  },
  tems: {
    format: "wide table",
    file: "export.csv",
    id: withChannel,
    has: ["position", "sinr", "date"],
    head: () => [
      [
        ",Time,Date,Latitude,Longitude,Serving Cell Identity,Serving Cell DL EARFCN,Serving Cell Channel RSSI (dBm),Serving Cell RSRP (dBm)",
        ...numbered("Neighbor Cell DL EARFCN: N#", "Neighbor Cell Identity: N#", "Neighbor Cell RSRP (dBm): N#"),
        "RS SINR Carrier 1 (dB)",
      ].join(),
    ],
    rows: (s) => {
      const [year, month, day] = iso(s).slice(0, 10).split("-").map(Number);
      const [{ level, channel, pci }] = s.cells;
      const neighbours = slots(s, (cell) => [cell.channel, `${cell.pci}.0`, cell.level], ["", "", ""]);
      return [
        [
          "",
          clock(s),
          `${month}/${day}/${year}`,
          s.latitude,
          s.longitude,
          `${pci}.0`,
          channel,
          -60,
          level,
          ...neighbours,
          s.sinr,
        ].join(),
      ];
    },
  },
  sparse: {
    format: "wide table",
    file: "sparse.csv",
    id: byPci,
    has: ["position", "sinr"],
    head: () => [
      `Time,Latitude,Longitude,Cell identification,${numbered("Physical cell identity (LTE detected) - #", "RSRP (LTE detected) - #")},Physical cell identity (LTE pcell),RSRP (LTE pcell),RS SNR`,
    ],
    rows: (s) => {
      const start = `${clock(s)},${s.latitude},${s.longitude}`;
      const neighbours = slots(s, (cell) => [` ${cell.pci}`, ` ${cell.level}`], ["", "n/a"]);
      return [
        `${start},1206016,,,,,,,,,`,
        `${start},,${neighbours},${s.cells[0].pci},${s.cells[0].level},`,
        `${start},,,,,,,,,,${s.sinr}`,
      ];
    },
  },
  numbered: {
    format: "wide table",
    file: "reports.csv",
    id: ({ channel, pci }) => `${channel}-${pci + 20_000}`,
    has: ["position", "date"],
    head: () => [
      `TrajID,IMEI,IMSI,MRTime,${[1, 2, 3, 4].map((at) => `RNCID_${at},CellID_${at},Dbm_${at},SignalLevel_${at}`)},Longitude,Latitude`,
    ],
    rows: (s) => {
      const write = (cell) => [cell.channel, cell.pci + 20_000, cell.level, 3];
      return [
        [
          7,
          IMEI,
          IMSI,
          START_S + s.second,
          ...write(s.cells[0]),
          ...slots(s, write, [-999, -999, -999, -999]),
          s.longitude,
          s.latitude,
        ].join(),
      ];
    },
  },
  modem: {
    format: "wide table",
    file: "modem.txt",
    id: withChannel,
    has: ["position", "sinr", "date"],
    head: () => [
      `Date Time,latitude,longitude,PCI,EARFCN,CellID,LAC,RSRP,RSSI,SINR,${numbered("NB#_EARFCN", "NB#_PCI", "NB#_RSRQ", "NB#_RSRP")}`,
    ],
    rows: (s) => {
      const time = iso(s).replace(/^20(..)-(..)-(..)T(.{8}).*/, "$2/$3/$1 $4");
      const [{ level, channel, pci }] = s.cells;
      const neighbours = slots(s, (cell) => [cell.channel, cell.pci, -12, cell.level], []);
      return [
        [time, s.latitude, s.longitude, pci, channel, "4711.32", 99, level, -60, s.sinr, ...neighbours, ""].join(),
      ];
    },
  },
  android: {
    format: "long table",
    file: "cellinfo.txt",
    id: withChannel,
    has: [],
    head: () => ["time,mRegistered,mTimeStamp,mPci,mTac,mEarfcn,ss,rsrp,rsrq,rssnr"],
    rows: (s) =>
      ["000", "300", "600"].flatMap((ms) =>
        s.cells.map(
          (cell, at) =>
            `${iso(s).slice(5, 20).replace("T", " ")}${ms},${at === 0 ? "YES" : "NO"},${5e13 + s.second * 1e9},${cell.pci},2147483647,${cell.channel},25,${cell.level},-10,2147483647`,
        ),
      ),
  },
  jsonLines: {
    format: "JSON lines",
    file: "flight.jsonl",
    id: withChannel,
    has: ["date"],
    head: () => [],
    rows: (s) => [
      JSON.stringify({
        abs_time: (START_S + s.second) * 1000,
        device_imei: IMEI,
        nr_signal_strength: { ss_rsrp: "-66", ss_sinr: "30" },
        cells: s.cells.map((cell, at) => ({
          rsrp: cell.level,
          rssnr: 2147483647,
          level: 3,
          earfcn: `${cell.channel}`,
          pci: `${cell.pci}`,
          is_connected: `${at === 0}`,
        })),
      }),
    ],
  },
};

export function writeLog(writer, samples) {
  return `${[...writer.head(), ...samples.flatMap(writer.rows)].join("\n")}\n`;
}

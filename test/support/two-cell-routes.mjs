/** A two-cell scenario and a weight, unlike the paper's in geometry, speed and channel. `uniform` gives numbers in (0, 1). */
export function madeUpTwoCell(uniform) {
  const between = (low, high) => low * (high / low) ** uniform();
  const sometimes = (value, otherwise) => (uniform() < 0.3 ? value : otherwise);
  const apartM = between(300, 4000);
  const channel = {
    interceptDbm: 15,
    slopeDbPerDecade: between(25, 45),
    shadowingDb: between(3, 12),
    decorrelationM: between(0.004, 0.08) * apartM,
  };
  const own = sometimes({ shadowingDb: between(3, 12), decorrelationM: between(0.01, 0.08) * apartM }, undefined);
  const noiseDb = sometimes(between(0.5, 4), 0);
  const cellCorrelation = own || noiseDb ? 0 : sometimes(between(0.2, 0.7), 0);
  const speedMps = between(1, 60);
  const borderDbm = channel.interceptDbm - channel.slopeDbPerDecade * Math.log10(apartM / 2);
  const point = (from, to) => [between(from, to) * apartM, (uniform() - 0.5) * 0.3 * apartM];
  return {
    weight: 0.1 + 0.8 * uniform(),
    scenario: {
      cells: [
        { id: "west", positionM: [0, 0] },
        { id: "east", positionM: [apartM, 0], channel: own },
      ],
      route: { waypointsM: [point(0.2, 0.45), point(0.45, 0.6), point(0.55, 0.8)], speedMps },
      sampleIntervalS: (0.5 * apartM) / (between(30, 300) * speedMps),
      channel: { ...channel, noiseDb, cellCorrelation },
      corners: sometimes([{ cell: "west", atM: 0.2 * apartM, dropDb: between(5, 25) }], []),
      outageThresholdDbm: borderDbm - (1.6 * uniform() - 0.2) * channel.shadowingDb,
      delaySamples: [0, 0, 1, 1, 2, 4][Math.floor(6 * uniform())],
    },
  };
}

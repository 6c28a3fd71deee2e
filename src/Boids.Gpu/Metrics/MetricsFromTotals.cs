using Boids.Gpu.Kernels;

namespace Boids.Gpu;

/// <summary>Turns the kernels' integer sums into metrics.</summary>
internal static class MetricsFromTotals
{
    public static FlockMetrics Of(ReadOnlySpan<long> totals, int boids, in Habitat habitat)
    {
        double perTerm = 1.0 / Totals.One / boids, top = Focus.TopSpeedOf(totals[Totals.TopSpeed]);
        double deficit = totals[Totals.Deficit] * perTerm, neighbors = (double)totals[Totals.Neighbors] / boids;
        double order = Math.Min(1, Length(totals[Totals.Heading..]) * perTerm);
        return new FlockMetrics
        {
            MeanSpeed = top * (1 - deficit),
            MeanNeighbors = neighbors,
            Order = order,
            SpeedSpread = top * Spread(totals[Totals.DeficitSquared] * perTerm, deficit),
            NeighborsSpread = Spread((double)totals[Totals.NeighborsSquared] / boids, neighbors),
            HeadingSpread = Spread((double)totals[Totals.Moving] / boids, order),
            Milling = Math.Min(1, Length(totals[Totals.Spin..]) * perTerm),
            Catches = habitat.CaughtPlane == 0 ? null : totals[Totals.Catches],
            AlarmedShare = habitat.AlarmPlane == 0 ? null : (double)totals[Totals.Alarmed] / boids,
            MeanEnergy = habitat.EnergyPlane == 0 ? null : (double)totals[Totals.Energy] / boids / Totals.One,
        };
    }

    private static double Spread(double meanSquare, double mean) => Math.Sqrt(Math.Max(0, meanSquare - (mean * mean)));

    private static double Length(ReadOnlySpan<long> xyz) =>
        Math.Sqrt(((double)xyz[0] * xyz[0]) + ((double)xyz[1] * xyz[1]) + ((double)xyz[2] * xyz[2]));
}

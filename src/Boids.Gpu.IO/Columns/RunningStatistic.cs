namespace Boids.Gpu.IO;

/// <summary>The mean and standard deviation of a series, kept by Welford's method without the series.</summary>
/// <param name="Count">How many values there were.</param>
/// <param name="Mean">Their mean.</param>
/// <param name="Squares">The sum of their squared distances from the mean.</param>
internal readonly record struct RunningStatistic(long Count, double Mean, double Squares)
{
    public double Deviation => Count == 0 ? 0 : Math.Sqrt(Squares / Count);

    public RunningStatistic With(double value)
    {
        double mean = Mean + ((value - Mean) / (Count + 1));
        return new(Count + 1, mean, Squares + ((value - Mean) * (value - mean)));
    }
}
